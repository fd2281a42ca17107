"""From a call's arguments to layers that have been read, and the warnings that a call gives."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from . import _layers, _native, _objects, _tables
from ._errors import ConvergenceWarning, LayerWarning, SlowRunWarning
from ._results import Aggregate


def warn(messages: Iterable[str], category: type[Warning] = LayerWarning, depth: int = 3) -> None:
    for message in messages:
        warnings.warn(message, category, stacklevel=depth)


def warn_unless_converged(report: Mapping[str, Any], depth: int = 4) -> None:
    if not report["converged"]:
        text = f"the mean did not converge: {report['stop']} at residual {report['residual']:.1e}"
        warn([text], ConvergenceWarning, depth)


def later_warnings(document: Mapping[str, Any], layers: _native.Layers) -> list[str]:
    """Those that reading the layers has not given already."""
    given = set(layers.warnings())
    return [text for text in document["warnings"] if text not in given]


def aggregate_with_warnings(layers: _native.Layers, options: _native.Options) -> Aggregate:
    warn(layers.forecast(options), SlowRunWarning, depth=4)
    result = Aggregate(layers.aggregate(options))
    warn(later_warnings(result.summary, layers), depth=4)
    warn_unless_converged(result.summary, depth=5)
    return result


def settings(keywords: Mapping[str, Any], normalize: bool = True, **more: Any) -> dict[str, Any]:
    """The settings among a call's arguments. A table of attributes is none, since it is no path."""
    found = {**keywords, **more, **({} if normalize else {"no_normalize": True})}
    return {
        name: value for name, value in found.items() if name != "attributes" or not _objects.is_table(value)
    }


def read(
    layers: Any, labels: _layers.Labels | None, keywords: Mapping[str, Any], options: _native.Options
) -> _native.Layers:
    return read_named(_objects.by_name(layers), labels, keywords, options, depth=5)


def read_named(
    named: list[tuple[Any, Any]],
    labels: _layers.Labels | None,
    keywords: Mapping[str, Any],
    options: _native.Options,
    *,
    by_rows: bool = False,
    depth: int = 4,
) -> _native.Layers:
    """With `by_rows`, the order of the sources is kept, and rows without labels count from 0."""
    table, attributes = keywords.get("attributes"), None
    if _objects.is_table(table):
        attributes = _native.Source.table("attributes", None, _tables.attribute_columns(table))
    sources = _layers.sources(named, labels, 0 if by_rows else 1)
    found = _native.Layers(sources, attributes, options, by_rows)
    warn(found.warnings(), depth=depth)
    return found
