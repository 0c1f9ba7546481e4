"""Maximum matchings, structural rank and driver nodes, for graphs of any size.

>>> import mme
>>> len(mme.maximum_matching([("ann", "bob"), ("bob", "cy"), ("cy", "di")]))
2
"""

from importlib import import_module
from typing import TYPE_CHECKING

from mme._native import VERSION

if TYPE_CHECKING:
    from mme import spark as spark
    from mme._convert import Conversion, Preview, convert
    from mme._csgraph import BlockTriangular, dmperm, maximum_bipartite_matching, structural_rank
    from mme._estimate import Estimate, Implicit, ListOracle, MatrixOracle, estimate
    from mme._exact import Matching, Structure, driver_nodes, maximum_matching, structure, vertex_cover
    from mme._graph import Graph
    from mme._telling import Guess, Note

__version__: str = VERSION
__all__ = [
    "BlockTriangular",
    "Conversion",
    "Estimate",
    "Graph",
    "Guess",
    "Implicit",
    "ListOracle",
    "Matching",
    "MatrixOracle",
    "Note",
    "Preview",
    "Structure",
    "convert",
    "dmperm",
    "driver_nodes",
    "estimate",
    "maximum_bipartite_matching",
    "maximum_matching",
    "structural_rank",
    "structure",
    "vertex_cover",
]
_MODULES = ["_telling", "_graph", "_convert", "_estimate", "_exact", "_csgraph"]

if not TYPE_CHECKING:
    # Names are imported when first used, so that the commands start without loading NumPy.
    def __getattr__(name: str) -> object:
        if name == "spark":
            return import_module("mme.spark")
        for module in _MODULES if name in __all__ else []:
            found = vars(import_module(f"mme.{module}"))
            if name in found:
                return globals().setdefault(name, found[name])
        raise AttributeError(f"module 'mme' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
