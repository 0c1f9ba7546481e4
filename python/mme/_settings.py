"""The keywords that say how to read a source."""

import os
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]


class Keywords(TypedDict, total=False):
    """The flags of ``mme-convert``, and ``progress``. `mme.convert` describes them."""

    directed: bool
    bipartite: bool
    undirected: bool
    format: str | None
    delimiter: str | None
    header: bool | None
    skip: int
    columns: str | Sequence[str | int | Sequence[str | int]] | None
    labels: str | None
    drop_zeros: bool
    skip_incomplete: bool
    strict: bool
    nodes: Path | Iterable[Any] | None
    memory: str | int | None
    temp_dir: Path | None
    threads: int | None
    force: bool
    progress: bool | None


def checked(keywords: Keywords) -> Keywords:
    """Return a copy for the native module, in which the columns are spelt as the flag is."""
    if unknown := keywords.keys() - Keywords.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if len(kinds := [kind for kind in ("directed", "bipartite", "undirected") if keywords.get(kind)]) > 1:
        raise ValueError(f"a graph cannot be both {kinds[0]} and {kinds[1]}; pass one of them")
    columns = keywords.get("columns")
    if columns is None or isinstance(columns, str):
        return keywords.copy()
    return {**keywords, "columns": ",".join(map(_spelt, columns))}


def _spelt(column: str | int | Sequence[str | int]) -> str:
    if isinstance(column, str):
        return column
    # Python counts from 0, and the flag from 1.
    return "+".join(map(_spelt, column)) if isinstance(column, Sequence) else str(column + 1)


def has_two_sides(keywords: Keywords) -> bool:
    return bool(keywords.get("directed") or keywords.get("bipartite"))
