"""pandas, polars and Arrow tables as columns of arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._matrices import Array, contiguous, label

Coded = tuple[str, list[str], NDArray[np.int64]]
Column = Coded | tuple[str, Array]
LINK_COLUMNS = ["node", "item", "weight"]


def is_table(layer: Any) -> bool:
    return hasattr(layer, "columns") or hasattr(layer, "to_frame")


def columns(table: Any, counts_from_zero: bool = False) -> tuple[Column | None, list[Column]]:
    """An index that names the nodes only if no column does, and the columns."""
    index: Column | None
    if hasattr(table, "get_columns"):
        index = ("", np.arange(len(table), dtype=np.float64)) if counts_from_zero else None
        return index, [_polars_column(column) for column in table.get_columns()]
    if hasattr(table, "column_names"):
        has_index = counts_from_zero or table.schema.pandas_metadata is not None
        index, cells = _pandas_columns(table.to_pandas())
        return index if has_index else None, cells
    return _pandas_columns(table if hasattr(table, "columns") else _series_as_frame(table))


def attribute_columns(table: Any) -> list[Column]:
    """An index is a column if it could name the nodes: unless it only counts the rows beside other names."""
    if not hasattr(table, "index"):
        return columns(table)[1]
    frame = table if hasattr(table, "columns") else table.to_frame(table.name or "value")
    cells = [(label(name), frame.iloc[:, at]) for at, name in enumerate(frame.columns)]
    counts_rows = frame.index.name is None and list(frame.index) == list(range(len(frame)))
    index = [] if counts_rows and len(cells) > 1 else [(label(frame.index.name or "node"), frame.index)]
    return [_pandas_column(name, values) for name, values in index + cells]


def _series_as_frame(series: Any) -> Any:
    """Under two levels of labels, a Series holds the weights of links, as `groupby().size()` does."""
    return series.to_frame("weight") if series.index.nlevels > 1 else series.to_frame(series.name or "item")


def _pandas_columns(frame: Any) -> tuple[Column | None, list[Column]]:
    names = [" ".join(map(label, name)) if isinstance(name, tuple) else label(name) for name in frame.columns]
    index, numeric = frame.index, all(dtype.kind in "biuf" for dtype in frame.dtypes)
    levels = [(name or "", index.get_level_values(at)) for at, name in enumerate(index.names)]
    if index.nlevels > 1:
        levels = [(name or f"level_{at}", values) for at, (name, values) in enumerate(levels)]
        if len(names) == 1 and numeric:
            names = ["weight"] if names == ["0"] else names
    elif index.dtype.kind not in "iu" or index.name is not None or (numeric and _is_bare_matrix(frame)):
        # An empty corner above the labels marks a matrix.
        levels = [("", index)] if numeric else levels
    else:
        levels = []
        if list(frame.columns) == list(range(len(names))) and _may_be_links(frame):
            names = LINK_COLUMNS[: len(names)]
    cells = [(name, frame.iloc[:, at]) for at, name in enumerate(names)]
    found = [_pandas_column(label(name), values) for name, values in levels + cells]
    return None if levels else _pandas_column("", index), found


def _may_be_links(frame: Any) -> bool:
    """Fractions name no node and no item."""
    ends = (frame.iloc[:, at] for at in range(min(2, frame.shape[1])))
    has_fractions = any(end.dtype.kind == "f" and (end.dropna() % 1 != 0).any() for end in ends)
    return frame.shape[1] <= len(LINK_COLUMNS) and not has_fractions


def _is_bare_matrix(frame: Any) -> bool:
    """Whether numbers under numbered columns are a matrix. Up to three columns are likelier links."""
    if frame.columns.dtype.kind not in "iuf":
        return False
    if frame.shape[1] != len(LINK_COLUMNS):
        return bool(frame.shape[1] > len(LINK_COLUMNS))
    values = frame.to_numpy(np.float64, na_value=np.nan)
    return bool(((values == 0) | (values == 1)).all() or np.array_equal(values, values.T))


def _pandas_column(name: str, values: Any) -> Column:
    if values.dtype.kind == "f":
        return name, contiguous(values.to_numpy(np.float64, na_value=np.nan))
    if isinstance(values.dtype, np.dtype) and not values.dtype.isnative:
        values = values.astype(values.dtype.newbyteorder("="))
    try:
        codes, distinct = values.factorize()
    except TypeError:
        codes, distinct = values.astype(str).factorize()
    labels = (
        distinct.astype(str).tolist()
        if distinct.dtype.kind == "M"
        else [label(value) for value in distinct.tolist()]
    )
    return name, labels, codes.astype(np.int64, copy=False)


def _polars_column(column: Any) -> Column:
    if column.dtype.is_float():
        return column.name, contiguous(column.to_numpy())
    values = column if column.dtype.is_numeric() else column.cast(str)
    labels = [label(value) for value in values.drop_nulls().unique().sort().to_list()]
    return column.name, labels, values.rank("dense").fill_null(0).to_numpy().astype(np.int64) - 1
