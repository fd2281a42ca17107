"""pandas, polars and Arrow tables as columns of arrays, with the types that they declare."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._labels import label, labels_of
from ._matrices import Array, contiguous
from ._objects import Kind, kind_of

Cells = tuple[str, list[str], NDArray[np.int64]] | tuple[str, Array]
# Its cells, its type if it has one, and whether it is a level of the index.
Column = tuple[Cells, str | None, bool]

_TYPES_OF_OBJECTS = {
    "string": "text",
    "integer": "whole",
    "floating": "real",
    "mixed-integer-float": "real",
    "decimal": "real",
}


def columns(table: Any) -> tuple[Column | None, list[Column]]:
    """An index of whole numbers without a name, if there is one, and the columns behind any other index."""
    kind = kind_of(table)
    if kind is Kind.POLARS:
        return None, [_polars_column(column) for column in table.get_columns()]
    if kind is Kind.ARROW:
        index, cells = _pandas_columns(table.to_pandas())
        return None if table.schema.pandas_metadata is None else index, cells
    return _pandas_columns(table if hasattr(table, "columns") else _series_as_frame(table))


def row_numbers(table: Any) -> Column:
    """An index that counts from 0."""
    return ("", np.arange(len(table), dtype=np.float64)), "whole", False


def attribute_columns(table: Any) -> list[Column]:
    """An index is a column if it could name the nodes: unless it only counts the rows beside other names."""
    if kind_of(table) is not Kind.PANDAS:
        return columns(table.collect() if kind_of(table) is Kind.LAZY else table)[1]
    frame = table if hasattr(table, "columns") else table.to_frame(table.name or "value")
    cells = [_pandas_column(label(name), frame.iloc[:, at]) for at, name in enumerate(frame.columns)]
    if frame.index.name is None and list(frame.index) == list(range(len(frame))) and len(cells) > 1:
        return cells
    nodes = (label(frame.index.name or "node"), labels_of(frame.index), np.arange(len(frame), dtype=np.int64))
    return [(nodes, None, False), *cells]


def _series_as_frame(series: Any) -> Any:
    """Under two levels of labels, a Series holds the weights of links, as `groupby().size()` does."""
    return series.to_frame("weight") if series.index.nlevels > 1 else series.to_frame(series.name or "item")


def _pandas_columns(frame: Any) -> tuple[Column | None, list[Column]]:
    index = frame.index
    names = [" ".join(map(label, name)) if isinstance(name, tuple) else label(name) for name in frame.columns]
    if index.nlevels > 1 and names == ["0"]:
        names = ["weight"]
    cells = [_pandas_column(name, frame.iloc[:, at]) for at, name in enumerate(names)]
    if index.nlevels == 1 and index.dtype.kind in "iu" and index.name is None:
        return _pandas_column("", index), cells
    levels: list[Column] = []
    for at, name in enumerate(index.names):
        unnamed = f"level_{at}" if index.nlevels > 1 else ""
        values = index.get_level_values(at)
        levels.append((_coded(unnamed if name is None else label(name), values), _pandas_type(values), True))
    return None, levels + cells


def _pandas_column(name: str, values: Any) -> Column:
    if values.dtype.kind == "f":
        return (name, contiguous(values.to_numpy(np.float64, na_value=np.nan))), "real", False
    return _coded(name, values), _pandas_type(values), False


def _pandas_type(values: Any) -> str | None:
    from pandas.api.types import infer_dtype

    if values.dtype.name == "category":
        return "text"
    return _TYPES_OF_OBJECTS.get(infer_dtype(values, skipna=True))


def _coded(name: str, values: Any) -> Cells:
    if isinstance(values.dtype, np.dtype) and not values.dtype.isnative:
        values = values.astype(values.dtype.newbyteorder("="))
    try:
        codes, distinct = values.factorize()
    except TypeError:
        codes, distinct = values.astype(str).factorize()
    return name, [label(value) for value in distinct.tolist()], codes.astype(np.int64, copy=False)


def _polars_column(column: Any) -> Column:
    dtype = column.dtype
    if dtype.is_float():
        return (column.name, contiguous(column.to_numpy())), "real", False
    if dtype.is_nested() or str(dtype) in ("Binary", "Object"):
        return (column.name, [], np.full(len(column), -1, np.int64)), "other", False
    values = column if dtype.is_numeric() or dtype.is_temporal() else column.cast(str)
    labels = [label(value) for value in values.drop_nulls().unique().sort().to_list()]
    codes = values.rank("dense").fill_null(0).to_numpy().astype(np.int64) - 1
    if dtype.is_numeric():
        return (column.name, labels, codes), "whole" if dtype.is_integer() else "real", False
    return (column.name, labels, codes), None if str(dtype) == "Boolean" else "text", False
