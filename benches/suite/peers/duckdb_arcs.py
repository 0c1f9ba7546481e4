"""Usage: duckdb_arcs.py EDGES OUTPUT MEMORY

Writes the distinct arcs of a numeric TSV edge list, in both directions and sorted, as Parquet: the part of a conversion
that a database can do. Prints the seconds that it takes and the number of arcs.
"""

import sys
import time

import duckdb

QUERY = """
COPY (
    WITH edges AS (
        SELECT * FROM read_csv($edges, delim = '\t', header = false, columns = {'u': 'UINTEGER', 'v': 'UINTEGER'})
        WHERE u <> v
    )
    SELECT u, v FROM edges UNION SELECT v, u FROM edges ORDER BY 1, 2
) TO $output (FORMAT parquet)
"""


def main(edges: str, output: str, memory: str) -> None:
    database = duckdb.connect(config={"memory_limit": memory})
    database.execute("SET enable_progress_bar = false")
    start = time.perf_counter()
    [(arcs,)] = database.execute(QUERY, {"edges": edges, "output": output}).fetchall()
    print(f"{time.perf_counter() - start:.6f} {arcs}")


if __name__ == "__main__":
    main(*sys.argv[1:])
