"""Keywords as the native module's options."""

import difflib
import json
import math
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from functools import lru_cache
from typing import Any

import numpy as np

from ._errors import InputError
from ._executors import HandOut
from ._keywords import Keywords
from ._metric import Adapter, MetricChoice, named
from ._native import Options

Progress = Callable[[str, float], object] | bool | None
Similarity = str | Mapping[Any, str] | None
Weights = str | Iterable[float] | Mapping[Any, float] | None
KNOWN = ["metric", "similarity", "weights", "normalize", "labels", "progress", *Keywords.__annotations__]


def options(
    keywords: Mapping[str, Any],
    metric: MetricChoice = None,
    progress: Progress = None,
    executor: Executor | None = None,
    others: Iterable[Adapter] = (),
) -> Options:
    """`others` are metrics that the job may be asked for by name."""
    check_names(keywords, KNOWN)
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise InputError("progress= takes True, or a function of the stage and the share of it that is done")
    settings = {name: _plain(value) for name, value in keywords.items() if value is not None}
    if isinstance(settings.get("years"), list):
        settings["years"] = span(settings["years"])
    if isinstance(settings.get("keep_apart"), str):
        # A name may hold commas.
        settings["keep_apart"] = [settings["keep_apart"]]
    if isinstance(settings.get("transform"), dict):
        settings["transform"] = [f"{layer}={name}" for layer, name in settings["transform"].items()]
    adapters = list(others)
    if metric is not None:
        settings["metric"], own = named(metric)
        adapters += own
    listener = _Stages() if progress is True else progress or None
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            "executor= takes a concurrent.futures.Executor; of a Dask client, give its get_executor()"
        )
    hand_out = None if executor is None else HandOut(executor, [it.metric for it in adapters], listener)
    return Options(json.dumps(settings), adapters, listener, hand_out)


def check_names(names: Iterable[str], known: list[str]) -> None:
    for name in (name for name in names if name not in known):
        hint = "".join(f"; did you mean {near}=?" for near in difflib.get_close_matches(name, known, 1))
        raise InputError(f"there is no keyword {name}={hint}")


def span(years: list[Any]) -> str:
    """The first and the last of some years, as the command writes them. None leaves an end open."""
    return "-".join(str(year).replace("None", "") for year in years[:1] + years[-1:])


@lru_cache(maxsize=32)
def of_metric(name: str) -> Options:
    """Making the options would take longer than a small distance."""
    return options({}, name)


def _plain(value: Any) -> Any:
    """A value as JSON can hold it. A Series keeps its labels, as a dict does."""
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.ndim == 0):
        value = value.item()
    if isinstance(value, bool | int | str) or (isinstance(value, float) and math.isfinite(value)):
        return value
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and np.isfinite(value).all():
        return value.tolist()
    if hasattr(value, "items"):
        by_name = {str(name): _plain(entry) for name, entry in value.items()}
        if len(by_name) < len(value):
            raise InputError(f"a label stands twice among {list(value.keys())}")
        return by_name
    if isinstance(value, Iterable):
        return [_plain(entry) for entry in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


class _Stages:
    """Prints each stage as it begins."""

    last = ""

    def __call__(self, stage: str, done: float) -> None:
        if stage != self.last:
            print(f"simavg: {stage}", file=sys.stderr, flush=True)
        self.last = stage


def exports(export: Iterable[str]) -> list[str]:
    return [kind for kinds in ([export] if isinstance(export, str) else export) for kind in kinds.split(",")]
