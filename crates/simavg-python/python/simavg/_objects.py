"""Which kind of layer an object is. No package is imported to find that out."""

import os
from collections.abc import Iterable, Mapping
from enum import Enum, auto
from numbers import Number
from typing import Any

import numpy as np

from ._errors import InputTypeError

_KNOWN = (
    "a path, a pandas, polars or Arrow table, a NumPy or SciPy matrix, a networkx or igraph graph, "
    "an AnnData or a MuData"
)


class Kind(Enum):
    PATH = auto()
    PANDAS = auto()
    POLARS = auto()
    LAZY = auto()
    ARROW = auto()
    NETWORKX = auto()
    IGRAPH = auto()
    ANNDATA = auto()
    MUDATA = auto()
    ARRAY = auto()


TABLES = {Kind.PANDAS, Kind.POLARS, Kind.LAZY, Kind.ARROW}

# The first kind whose attributes an object's class has is its kind.
_ATTRIBUTES = [
    (Kind.MUDATA, ["obs_names", "update_obs"]),
    (Kind.ANNDATA, ["obs_names", "var_names", "X"]),
    (Kind.POLARS, ["get_columns"]),
    (Kind.LAZY, ["collect", "collect_schema"]),
    (Kind.ARROW, ["column_names", "schema", "to_pandas"]),
    (Kind.PANDAS, ["iloc", "to_numpy"]),
    (Kind.NETWORKX, ["edges", "nodes", "is_directed"]),
    (Kind.IGRAPH, ["get_edgelist", "vcount"]),
    (Kind.ARRAY, ["tocoo"]),
    (Kind.ARRAY, ["toarray"]),
]


def kind_of(layer: Any) -> Kind | None:
    if isinstance(layer, str | os.PathLike):
        return Kind.PATH
    for kind, names in _ATTRIBUTES:
        if all(hasattr(type(layer), name) for name in names):
            return kind
    if isinstance(layer, list | tuple):
        return Kind.ARRAY if _are_rows(layer) else None
    # As an array, a table of another package would lose its labels.
    is_array = hasattr(type(layer), "__array__") or hasattr(layer, "__array_interface__")
    is_table = hasattr(type(layer), "columns") or hasattr(type(layer), "to_frame")
    return Kind.ARRAY if is_array and not is_table else None


def _are_rows(rows: list[Any] | tuple[Any, ...]) -> bool:
    first = rows[0] if rows else None
    if isinstance(first, list | tuple):
        return all(cell is None or isinstance(cell, Number | np.generic) for cell in first)
    return kind_of(first) is Kind.ARRAY and getattr(first, "ndim", 0) == 1


def is_table(layer: Any) -> bool:
    return kind_of(layer) in TABLES


def by_name(layers: Any) -> list[tuple[Any, Any]]:
    """Each of one layer, a sequence of layers or a mapping of them, after its name or None.

    A LazyFrame is collected, and a MuData gives its modalities.
    """
    kind = kind_of(layers)
    dimensions = getattr(layers, "ndim", 2)
    is_stack = kind is Kind.ARRAY and (dimensions == 3 or (dimensions == 1 and layers.dtype == object))
    given: Iterable[tuple[Any, Any]]
    if (
        (kind is not None and not is_stack)
        or not isinstance(layers, Iterable)
        or hasattr(type(layers), "columns")
    ):
        given = [(None, layers)]
    else:
        given = layers.items() if isinstance(layers, Mapping) else ((None, layer) for layer in layers)
    found = []
    for name, layer in given:
        kind = kind_of(layer)
        if kind is None:
            is_plain = isinstance(layers, list | tuple | Mapping) or layer is layers
            raise InputTypeError(
                f"{_type_of(layer if is_plain else layers)} is no layer that simavg reads; give {_KNOWN}"
            )
        if kind is Kind.MUDATA:
            found += [
                (part if name is None else f"{name}:{part}", cells) for part, cells in layer.mod.items()
            ]
        else:
            found.append((name, layer.collect() if kind is Kind.LAZY else layer))
    return found


def _type_of(value: Any) -> str:
    package = type(value).__module__.partition(".")[0]
    return f"an object of the type {package}.{type(value).__name__}".replace(" builtins.", " ")
