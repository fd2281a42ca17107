"""Several metrics side by side."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _native, _options
from ._documents import layers_as_read
from ._errors import InputError, SlowRunWarning
from ._keywords import Keywords, lists_keywords
from ._labels import label, labels_of
from ._layers import Labels
from ._metric import Median, Metric, named
from ._options import Progress, Similarity, Weights
from ._reading import later_warnings, read, settings, warn, warn_unless_converged

if TYPE_CHECKING:
    from typing_extensions import Unpack

_OF_METRICS = ["metric", "communities", "modularity", "seed_agreement", "converged", "ami", "ari"]
_OF_SCORES = ["metric", "communities", "ami", "ari", "converged"]


class Comparison:
    """The result of `compare`. `summary` is summary.json."""

    def __init__(self, compared: _native.Compared) -> None:
        self._compared = compared
        self.summary: dict[str, Any] = json.loads(compared.summary())
        self.nodes: list[str] = compared.nodes()
        self.metrics: list[str] = [result["metric"] for result in self.summary["results"]]

    def to_pandas(self, table: str = "metrics") -> Any:
        """The table of "metrics", "communities", "agreement", "layers", "single-layers" or "sensitivity".

        "ami" and "ari" are against the classes for metrics and single layers, against the first metric for
        layers, and against the unchanged run for sensitivity. "agreement" is the AMI between the metrics.
        """
        import pandas

        if table == "communities":
            fused, confidence, alone = self._compared.node_columns()
            columns: dict[str, Any] = {
                **dict(fused),
                **{f"{metric} confidence": values for metric, values in confidence},
                **{f"{layer} alone": values for layer, values in alone},
            }
            return pandas.DataFrame(columns, pandas.Index(self.nodes, name="node"))
        if table == "agreement":
            return pandas.DataFrame(self.summary["agreement"]["ami"], self.metrics, self.metrics)
        lists = {
            "metrics": ("results", _OF_METRICS),
            "layers": ("layer_communities", ["name", "communities", "ami", "ari"]),
            "single-layers": ("single_layers", ["name", *_OF_SCORES]),
            "sensitivity": ("sensitivity", ["change", *_OF_SCORES]),
        }
        if table not in lists:
            raise InputError(
                f"a comparison has no table {table!r}; ask for communities, agreement, {', '.join(lists)}"
            )
        key, names = lists[table]
        return pandas.DataFrame(self.summary[key], columns=names).set_index(names[0])

    def save(
        self, folder: str | os.PathLike[str], *, overwrite: bool = False, progress: Progress = None
    ) -> list[str]:
        """Writes the files of `simavg compare`, and returns their names. See `Aggregate.save`."""
        self._compared.save(folder, bool(overwrite), _options.options({}, progress=progress))
        return list(self.summary["files"])

    def __reduce__(self) -> tuple[type[Comparison], tuple[_native.Compared]]:
        return type(self), (self._compared,)

    def _repr_svg_(self) -> str:
        return self._compared.svg()

    def __repr__(self) -> str:
        layers = layers_as_read(self.summary["results"][0])
        return f"<simavg.Comparison: {', '.join(self.metrics)} on {len(self.nodes)} nodes{layers}>"


def _classes(classes: Any) -> dict[str, str]:
    if not hasattr(classes, "items") or hasattr(classes, "columns"):
        raise InputError("classes= takes a file, or a dict or Series of classes by node")
    known = classes.dropna() if hasattr(classes, "dropna") else classes
    by_node: dict[str, str] = {}
    for node, (_, value) in zip(labels_of(known.keys()), known.items(), strict=True):
        # NaN is a gap, and the one value that differs from itself.
        if value is not None and value == value and by_node.setdefault(node, label(value)) != label(value):
            raise InputError(f"classes= gives the node {node!r} a second class; give each node one")
    return by_node


@lists_keywords
def compare(
    layers: Any,
    metrics: str | Iterable[str | Metric | Median] = ("frobenius", "riemannian", "wasserstein"),
    *,
    classes: Any = None,
    sensitivity: bool = False,
    similarity: Similarity = None,
    weights: Weights = None,
    normalize: bool = True,
    labels: Labels | None = None,
    progress: Progress = None,
    **keywords: Unpack[Keywords],
) -> Comparison:
    """Runs several metrics on the same layers, and sets their communities side by side, as `simavg compare`.

    Parameters
    ----------
    metrics
        Names, or metrics of your own.
    classes
        The known class of each node: a file, a dict or a Series. Metrics and layers are scored by them.
    sensitivity
        Whether each run is repeated with a layer left out, and with other ridges.
    layers, similarity, weights, normalize, labels, progress
        As for `aggregate`.
    """
    if "metric" in keywords:
        raise InputError("compare takes several metrics, as metrics=")
    chosen = [named(metric) for metric in (metrics.split(",") if isinstance(metrics, str) else metrics)]
    names, own = [name for name, _ in chosen], [adapter for _, adapters in chosen for adapter in adapters]
    if not names or len({it.name for it in own}) < len({id(it.metric) for it in own}):
        raise InputError("metrics= needs at least one metric, and a name of its own for each")
    given = settings(keywords, normalize, similarity=similarity, weights=weights)
    each = [_options.options(given, name, progress, others=own) for name in names]
    found = read(layers, labels, keywords, each[0])
    warn([text for options in each for text in found.forecast(options)], SlowRunWarning)
    is_file = isinstance(classes, str | os.PathLike)
    what = {
        "metrics": names,
        "sensitivity": bool(sensitivity),
        "classes": os.fspath(classes) if is_file else None,
    }
    known = None if is_file or classes is None else _classes(classes)
    result = Comparison(found.compare(json.dumps(what), known, each[0]))
    documents = [result.summary, *result.summary["results"]]
    warn(dict.fromkeys(text for document in documents for text in later_warnings(document, found)))
    for document in documents[1:]:
        warn_unless_converged(document)
    return result
