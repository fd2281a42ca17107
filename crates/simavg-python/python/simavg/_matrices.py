"""Ready matrices as the native module takes them."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, InputTypeError
from ._labels import label

Array = NDArray[np.float64]
Matrix = tuple[str, Array, tuple[list[str], list[str]] | None]
# One by one, or a stack with what their names begin with.
Several = list[Matrix] | tuple[str, Array]


def contiguous(values: Any) -> Array:
    """Doubles in C order, which a view of packed records is not."""
    return np.require(values, np.float64, ["C", "A", "E"])


def numbers(value: Any, what: str, dimensions: int = 2) -> Array:
    try:
        array = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
        if array.dtype.kind == "c":
            raise ValueError("Complex data not supported")
        if array.ndim != dimensions:
            raise ValueError(f"it has {array.ndim} dimensions and the dtype {array.dtype}")
        return contiguous(array)
    except (TypeError, ValueError) as cause:
        error = InputTypeError if isinstance(cause, TypeError) else InputError
        raise error(f"{what} is no matrix of real numbers: {cause}") from cause


def matrix(value: Any, name: str) -> Matrix:
    return name, numbers(value, f"matrix '{name}'"), _labels(value) if hasattr(value, "columns") else None


def _labels(frame: Any) -> tuple[list[str], list[str]] | None:
    """An axis that is merely numbered takes the labels of the other, and two such give none."""
    axes = [getattr(frame, "index", range(len(frame))), frame.columns]
    rows, columns = ([label(value) for value in axis] for axis in axes)
    if len(rows) != len(columns):
        return None
    numbered = [str(place) for place in range(len(rows))]
    if columns == [f"column_{place}" for place in numbered]:
        columns = numbered
    if set(rows) == set(columns):
        return None if rows == columns == numbered else (rows, columns)
    return (columns if rows == numbered else rows, rows if columns == numbered else columns)


def matrices(values: Any, prefix: str = "") -> Several:
    """A sequence of matrices, which are then named 1, 2, ..., or a mapping from names to matrices."""
    if isinstance(values, np.ndarray) and values.ndim == 3:
        return prefix, numbers(values, "the stack of matrices", 3)
    if not isinstance(values, Iterable) or hasattr(values, "columns"):
        raise InputError("expected a list or a dict of matrices, or an array of shape (m, n, n)")
    named = values.items() if isinstance(values, Mapping) else enumerate(values, 1)
    return several([(f"{prefix}{name}", value) for name, value in named])


def count(given: Several) -> int:
    return len(given if isinstance(given, list) else given[1])


def several(named: list[tuple[str, Any]]) -> list[Matrix]:
    """A frame that is merely numbered has labels after all beside one with those numbers in another order."""
    found = [matrix(value, name) for name, value in named]
    labels = next((labels for _, _, labels in found if labels), None)
    numbered = [str(place) for place in range(len(labels[0]))] if labels else None
    if labels is None or numbered is None or set(labels[0]) != set(numbered):
        return found
    return [
        (name, array, own or ((numbered, numbered) if hasattr(value, "columns") else None))
        for (name, array, own), (_, value) in zip(found, named, strict=True)
    ]
