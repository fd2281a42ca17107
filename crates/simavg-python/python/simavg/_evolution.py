"""Communities followed through periods."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

from . import _layers, _native, _objects, _options
from ._errors import InputError
from ._keywords import Keywords, lists_keywords
from ._metric import MetricChoice
from ._options import Progress, Similarity, Weights
from ._reading import settings, warn, warn_unless_converged
from ._results import Aggregate

if TYPE_CHECKING:
    from typing_extensions import Unpack

_FLOW_COLUMNS = ["from_period", "from_community", "to_period", "to_community", "shared"]


class Evolution:
    """The result of `evolve`. `periods` has their names, and `summary` is summary.json."""

    def __init__(self, evolved: _native.Evolved) -> None:
        self._evolved = evolved
        self.summary: dict[str, Any] = json.loads(evolved.summary())
        self.periods: list[str] = [period["period"] for period in self.summary["periods"]]

    @cached_property
    def results(self) -> dict[str, Aggregate]:
        """The result of each period. It is empty if they were read from folders."""
        return dict(zip(self.periods, map(Aggregate, self._evolved.runs()), strict=False))

    def to_pandas(self) -> Any:
        """The table of flows."""
        import pandas

        rows = [
            (self.periods[period], earlier + 1, self.periods[period + 1], later + 1, shared)
            for period, earlier, later, shared in self._evolved.flows()
        ]
        return pandas.DataFrame(rows, columns=_FLOW_COLUMNS)

    def save(
        self,
        folder: str | os.PathLike[str],
        *,
        export: Sequence[str] = (),
        matrix: bool = True,
        overwrite: bool = False,
        progress: Progress = None,
    ) -> list[str]:
        """Writes the files of `simavg evolve`, and returns their names. See `Aggregate.save`."""
        options = _options.options({}, progress=progress)
        return self._evolved.save(folder, _options.exports(export), not matrix, bool(overwrite), options)

    def __reduce__(self) -> tuple[type[Evolution], tuple[_native.Evolved]]:
        return type(self), (self._evolved,)

    def _repr_svg_(self) -> str:
        return self._evolved.svg()

    def __repr__(self) -> str:
        return f"<simavg.Evolution: {', '.join(self.periods)}>"


def _written(periods: int | str | Iterable[Any]) -> str:
    if isinstance(periods, Integral | str) or not isinstance(periods, Iterable):
        return str(periods)
    return ",".join(str(it) if isinstance(it, Integral | str) else _options.span(list(it)) for it in periods)


@lists_keywords
def evolve(
    layers: Any,
    periods: int | str | Iterable[Any] | None = None,
    *,
    metric: MetricChoice = None,
    similarity: Similarity = None,
    weights: Weights = None,
    normalize: bool = True,
    progress: Progress = None,
    executor: Executor | None = None,
    **keywords: Unpack[Keywords],
) -> Evolution:
    """Runs each period of a corpus with the same settings, and links their communities.

    Parameters
    ----------
    layers
        The files or tables of a corpus; or a result folder for each period, which needs no other argument.
    periods
        A number of periods of about equal size, or spans such as ["2001-2010", (2011, 2020)].
    metric, similarity, weights, normalize, progress
        As for `aggregate`.
    executor
        A `concurrent.futures.Executor` that gets the periods, and the rounds of `bootstrap` and `null`.
    """
    if _objects.is_table(keywords.get("attributes")):
        raise InputError("evolve takes attributes= as a file; write the table with to_csv")
    given = settings(keywords, normalize, similarity=similarity, weights=weights)
    options = _options.options(given, metric, progress, executor)
    sources = _layers.sources(_objects.by_name(layers), None)
    evolved = _native.evolve(sources, None if periods is None else _written(periods), options)
    result = Evolution(evolved)
    warn(result.summary["warnings"] + evolved.changes_of_values())
    for period in result.summary["periods"]:
        warn_unless_converged(period)
    return result
