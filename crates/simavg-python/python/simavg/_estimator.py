"""The main job as an estimator in the manner of scikit-learn, which it does not need."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _graphs, _objects, _options
from ._errors import InputError
from ._keywords import Keywords, lists_keywords
from ._labels import labels_of
from ._layers import Labels
from ._metric import MetricChoice
from ._objects import Kind, kind_of
from ._options import Progress, Similarity, Weights
from ._reading import aggregate_with_warnings, read_named, settings

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

# Labels are looked for in this many columns, so that a wide table of counts is not copied.
_FIRST_COLUMNS = 16


class MultiplexClustering:
    """Finds the communities of several layers, as `aggregate` does.

    Attributes
    ----------
    nodes_
        The nodes in the order of the input's rows: the first layer's, and then those that later ones add.
        They keep their types. Rows without labels are 0, 1, ...
    labels_
        The community of each, from 0, or -1 if a setting dropped the node.
    weights_
        The weight of each layer.
    affinity_matrix_
        The network as a symmetric sparse matrix, in the order of `nodes_`. It needs SciPy.
    n_features_in_
        The features and items of all layers.
    result_
        The whole `Aggregate`.
    """

    @lists_keywords
    def __init__(
        self,
        n_clusters: int | None = None,
        *,
        metric: MetricChoice = None,
        similarity: Similarity = None,
        weights: Weights = None,
        normalize: bool = True,
        random_state: Any = None,
        **keywords: Unpack[Keywords],
    ) -> None:
        """`n_clusters` and `random_state` stand for `groups` and `seed`. The rest is as for `aggregate`."""
        self.n_clusters, self.random_state = n_clusters, random_state
        self.metric, self.similarity, self.weights, self.normalize = metric, similarity, weights, normalize
        vars(self).update(dict.fromkeys(Keywords.__annotations__))
        self.set_params(**keywords)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An estimator from an earlier release lacks the later keywords."""
        vars(self).update(dict.fromkeys(Keywords.__annotations__) | state)

    @property
    def transform(self) -> Any:
        """scikit-learn takes whatever has this attribute for a transformer, so only `get_params` shows it."""
        raise AttributeError("this is no transformer; its parameter transform is in get_params()")

    @transform.setter
    def transform(self, value: Any) -> None:
        vars(self)["transform"] = value

    @classmethod
    def _defaults(cls) -> dict[str, Any]:
        parameters = list(inspect.signature(cls.__init__).parameters.values())[1:]
        return {parameter.name: parameter.default for parameter in parameters}

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Every parameter by its name."""
        return {name: vars(self)[name] for name in self._defaults()}

    def set_params(self, **parameters: Any) -> Self:
        """Changes some parameters. Their values are checked by `fit`."""
        _options.check_names(parameters, list(self._defaults()))
        vars(self).update(parameters)
        return self

    def fit(
        self,
        X: Any = None,
        y: object = None,
        *,
        layers: Any = None,
        labels: Labels | None = None,
        progress: Progress = None,
        executor: Executor | None = None,
    ) -> Self:
        """Runs on the layers, given as `X` or as `layers`. `y` is ignored; the rest is as for `aggregate`."""
        if (X is None) == (layers is None):
            raise InputError("give the layers once, as the first argument")
        keywords = self._keywords()
        given = settings(keywords, self.normalize, similarity=self.similarity, weights=self.weights)
        options = _options.options(given, self.metric, progress, executor)
        named = _objects.by_name(layers if X is None else X)
        labels = list(labels) if isinstance(labels, Iterator) else labels
        counts = {_shape(layer)[:1] for _, layer in named if kind_of(layer) is Kind.ARRAY}
        if labels is None and len(counts) > 1:
            raise InputError(
                "the arrays differ in their numbers of rows; say which nodes those are with labels="
            )
        found = read_named(named, labels, keywords, options, by_rows=True)
        self.result_ = result = aggregate_with_warnings(found, options)

        order = list(dict.fromkeys(found.source_order + result.nodes))
        columns = [list(_columns_of_labels(layer)) for _, layer in named]
        first = result.summary["layers"][0]
        count = len(result.nodes) - first["missing_nodes"]
        rows = _with_repeats(order, columns[0], count) if first["kind"] == "features" else order
        places = {node: place for place, node in enumerate(result.nodes)}
        self._places = np.array([places.get(node, -1) for node in rows])
        self.nodes_ = _typed(rows, [column for own in columns for column in own] + _given_labels(labels))
        self.labels_: NDArray[np.int64] = np.where(self._places < 0, -1, result.communities[self._places] - 1)
        self.weights_ = result.weights
        self.n_features_in_: int = sum(layer["items"] for layer in result.summary["layers"])
        return self

    def fit_predict(self, X: Any = None, y: object = None, **arguments: Any) -> NDArray[np.int64]:
        """Runs on the layers as `fit` does, and returns `labels_`."""
        return self.fit(X, y, **arguments).labels_

    @property
    def affinity_matrix_(self) -> Any:
        network = self.result_.to_scipy()
        rows = np.flatnonzero(self._places >= 0)
        shape = (len(self._places), network.shape[0])
        picks = type(network)((np.ones(len(rows)), (rows, self._places[rows])), shape)
        return (picks @ network @ picks.T).tocsr().sorted_indices()

    def _keywords(self) -> dict[str, Any]:
        keywords = {name: vars(self)[name] for name in Keywords.__annotations__}
        seed = self.random_state
        if isinstance(seed, np.random.RandomState | np.random.Generator):
            seed = int.from_bytes(seed.bytes(4), "little")
        for name, alias, value in [("groups", "n_clusters", self.n_clusters), ("seed", "random_state", seed)]:
            if value is not None and keywords[name] is not None:
                raise InputError(f"{alias}= and {name}= are one setting; give one of them")
            keywords[name] = keywords[name] if value is None else value
        return keywords

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import InputTags, Tags, TargetTags

        inputs = InputTags(sparse=True, allow_nan=True)
        return Tags(estimator_type="clusterer", target_tags=TargetTags(required=False), input_tags=inputs)

    def __repr__(self) -> str:
        defaults = self._defaults()
        changed = (
            f"{name}={value!r}" for name, value in self.get_params().items() if value is not defaults[name]
        )
        return f"{type(self).__name__}({', '.join(changed)})"


def _shape(array: Any) -> tuple[int, ...]:
    return tuple(array.shape if hasattr(array, "shape") else np.asarray(array).shape)


def _columns_of_labels(layer: Any) -> Iterator[Iterable[Any]]:
    """The sequences in an object that may hold its nodes."""
    match kind_of(layer):
        case Kind.NETWORKX:
            yield list(layer)
        case Kind.IGRAPH:
            yield _graphs.igraph_nodes(layer)
        case Kind.ANNDATA:
            yield layer.obs_names
        case Kind.ARRAY:
            yield from (range(count) for count in _shape(layer))
        case Kind.POLARS:
            exact = [column for column in layer.get_columns() if not column.dtype.is_float()]
            yield from (column.to_list() for column in exact[:_FIRST_COLUMNS])
            yield range(len(layer))
        case Kind.PANDAS | Kind.ARROW:
            frame = layer.to_pandas() if kind_of(layer) is Kind.ARROW else layer
            frame = frame if hasattr(frame, "columns") else frame.to_frame()
            yield frame.index
            yield from (frame.index.get_level_values(level) for level in range(frame.index.nlevels))
            exact = frame.select_dtypes(exclude="floating").iloc[:, :_FIRST_COLUMNS]
            yield from (column.tolist() for _, column in exact.items())
            yield frame.columns


def _given_labels(labels: Labels | None) -> list[Iterable[Any]]:
    if isinstance(labels, Mapping) and not hasattr(labels, "data"):
        return list(labels.values())
    return [] if labels is None else [labels]


def _with_repeats(order: list[str], columns: list[Iterable[Any]], count: int) -> list[str]:
    """Rows of measurements that share a label are one node, and still a row each. `count` nodes have rows."""
    for column in columns:
        rows = labels_of(column)
        distinct = list(dict.fromkeys(rows))
        if len(distinct) >= count and distinct == order[: len(distinct)]:
            return rows + order[len(distinct) :]
    return order


def _typed(nodes: list[str], columns: list[Iterable[Any]]) -> NDArray[Any]:
    """The objects that some labels came from.

    Row numbers and items may spell a node too, so the column most like the nodes decides, and then text.
    """
    wanted = set(nodes)

    def likeness(objects: dict[str, Any]) -> tuple[float, bool]:
        shared = len(objects.keys() & wanted)
        return shared / (len(objects) + len(wanted) - shared), isinstance(next(iter(objects.values())), str)

    candidates = [dict(zip(labels_of(column), column, strict=True)) for column in columns]
    objects: dict[str, Any] = {}
    for candidate in sorted(filter(None, candidates), key=likeness):
        objects |= candidate
    values = [objects.get(node, node) for node in nodes]
    if all(isinstance(value, Integral) for value in values):
        return np.array(values)
    return np.fromiter(values, object, len(values))
