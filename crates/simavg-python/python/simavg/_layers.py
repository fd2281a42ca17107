"""Files, tables, graphs and arrays as the native module's sources."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _graphs, _tables
from ._errors import InputError, ReadError
from ._labels import labels_of
from ._matrices import numbers
from ._native import Source
from ._objects import Kind, kind_of

Labels = Iterable[Any] | Mapping[Any, Iterable[Any]]
Sides = tuple[list[str], list[str]]


def sources(named: list[tuple[Any, Any]], labels: Labels | None, first: int = 1) -> list[Source]:
    """The sources of some layers. Rows without labels are numbered from `first`."""
    names = [f"layer{at}" if name is None else str(name) for at, (name, _) in enumerate(named, 1)]
    arrays = [name for name, (_, layer) in zip(names, named, strict=True) if kind_of(layer) is Kind.ARRAY]
    row_labels = _labels_by_layer(labels, arrays)
    found = []
    for name, (given_name, layer) in zip(names, named, strict=True):
        found.append(_source(layer, name, row_labels.get(name), first))
        if given_name is not None:
            found[-1].rename(name)
    return found


def _labels_by_layer(labels: Labels | None, arrays: list[str]) -> dict[str, list[str]]:
    if labels is None:
        return {}
    # A networkx view of nodes is a mapping too, from nodes to their data.
    if isinstance(labels, Mapping) and not hasattr(labels, "data"):
        by_layer = {str(name): labels_of(values) for name, values in labels.items()}
    elif isinstance(labels, str) or not isinstance(labels, Iterable):
        raise InputError("labels= needs a label for each row, or a dict of such lists by layer")
    else:
        by_layer = dict.fromkeys(arrays, labels_of(labels))
    if not arrays or not set(by_layer) <= set(arrays):
        raise InputError(f"labels= names the rows of arrays, and the layers that are arrays are {arrays}")
    return by_layer


def _source(layer: Any, name: str, labels: list[str] | None, first: int) -> Source:
    match kind_of(layer):
        case Kind.PATH:
            return Source.file(os.fspath(layer))
        case Kind.NETWORKX:
            return _graphs.of_networkx(layer, name)
        case Kind.IGRAPH:
            return _graphs.of_igraph(layer, name)
        case Kind.ANNDATA:
            return _cells(layer, name)
        case Kind.ARRAY:
            return _array(layer, name, labels, first)
    index, columns = _tables.columns(layer)
    has_index = index is not None or any(is_level for _, _, is_level in columns)
    if has_index or first != 0:
        return Source.table(name, index, columns)
    source = Source.table(name, _tables.row_numbers(layer), columns)
    source.without_labels()
    return source


def _cells(cells: Any, name: str) -> Source:
    """An AnnData, with a layer for each type of feature if Cell Ranger's types are there."""
    values = cells.to_memory().X if cells.isbacked else cells.X
    if values is None:
        raise InputError(f"the AnnData '{name}' has no X; give one of its matrices, with labels=obs_names")
    if not cells.obs_names.is_unique:
        raise InputError(f"some obs_names of '{name}' stand twice; call obs_names_make_unique() first")
    types = [str(kind) for kind in cells.var.get("feature_types", [])]
    if not _is_sparse(values) and len(set(types)) > 1:
        # anndata needs SciPy, so it is there.
        from scipy.sparse import coo_matrix

        values = coo_matrix(values)
    source = _matrix(values, name, (labels_of(cells.obs_names), labels_of(cells.var_names)), types)
    source.of_measurements()
    return source


def _is_sparse(values: Any) -> bool:
    return hasattr(values, "tocoo") and values.ndim == 2


def _array(layer: Any, name: str, labels: list[str] | None, first: int) -> Source:
    values = layer if _is_sparse(layer) else numbers(layer, f"layer '{name}'")
    if values.shape[1] == 0:
        # scikit-learn looks for these words.
        raise ReadError(
            f"layer '{name}' has 0 feature(s) (shape={values.shape}) while a minimum of 1 is required."
        )
    rows, columns = ([str(number) for number in range(first, first + count)] for count in values.shape)
    if labels is None:
        source = _matrix(values, name, (rows, columns), [])
        source.without_labels()
        return source
    if not len(labels) == len(set(labels)) == len(rows):
        raise InputError(
            f"labels= has {len(set(labels))} distinct labels, but layer '{name}' has {len(rows)} rows"
        )
    return _matrix(values, name, (labels, labels if len(rows) == len(columns) else columns), [])


def _matrix(values: Any, name: str, sides: Sides, types: list[str]) -> Source:
    if not _is_sparse(values):
        return Source.array((name, numbers(values, f"layer '{name}'"), sides))
    sparse = values.tocoo()
    rows, columns = sparse.row.astype(np.int64), sparse.col.astype(np.int64)
    entries = numbers([sparse.data], f"layer '{name}'")[0]
    for at in np.flatnonzero(~np.isfinite(entries))[:1]:
        raise ReadError(
            f"layer '{name}' holds {entries[at]} at [{rows[at]}, {columns[at]}]; every entry must be finite"
        )
    return Source.links(name, sides, (rows, columns, entries), True, None, types)
