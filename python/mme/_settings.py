"""The keywords that say how to read a source."""

import os
from collections.abc import Sequence
from typing import TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]


class Keywords(TypedDict, total=False):
    """The flags of ``mme-convert``, and ``progress``. `mme.convert` describes them."""

    directed: bool
    bipartite: bool
    format: str | None
    delimiter: str | None
    header: bool | None
    skip: int
    columns: str | Sequence[str | int] | None
    labels: str | None
    drop_zeros: bool
    memory: str | int | None
    temp_dir: Path | None
    threads: int | None
    force: bool
    progress: bool | None


def checked(keywords: Keywords) -> Keywords:
    """Return a copy for the native module, in which the columns are spelt as the flag is."""
    if unknown := keywords.keys() - Keywords.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if keywords.get("directed") and keywords.get("bipartite"):
        raise ValueError("a graph cannot be both directed and bipartite; pass one of them")
    columns = keywords.get("columns")
    if columns is None or isinstance(columns, str):
        return keywords.copy()
    # Python counts from 0, and the flag from 1.
    return {**keywords, "columns": ",".join(name if isinstance(name, str) else str(name + 1) for name in columns)}


def has_two_sides(keywords: Keywords) -> bool:
    return bool(keywords.get("directed") or keywords.get("bipartite"))
