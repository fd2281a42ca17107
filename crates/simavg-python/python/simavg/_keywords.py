"""The keywords of the functions on layers, each with its type and its line of help."""

import inspect
import os
import textwrap
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, Literal, TypedDict, TypeVar, get_args

Layers = bool | str | Iterable[str] | None
ColumnName = str | int | None


class Keywords(TypedDict, total=False):
    """The settings that are not spelled out in a signature. `None` always stands for the default."""

    preset: Annotated[
        Literal["auto", "default", "robust"] | None,
        "Start with auto, which chooses from the data. Robust is corroborated weights and adaptive top_k.",
    ]
    reduce: Annotated[
        int | str | Iterable[str] | Mapping[str, int | str] | None,
        'Principal components in place of all layers of measurements, or in a dict by layer; or "none".',
    ]
    unscaled: Annotated[Layers, "Take the columns of all measurements, or of the layers named, as they are."]
    projection: Annotated[
        Literal["g", "f"] | None, "Count shared items (g, the default) or shared neighbours (f)."
    ]
    ridge: Annotated[float | Literal["auto"] | None, "The shift for singular layers. Default auto."]
    tol: Annotated[float | None, "The bound on the residual of the mean's equation. Default 1e-8."]
    max_iter: Annotated[int | None, "The largest number of steps. Default 500."]
    no_normalize: Annotated[bool | None, "The same as normalize=False, as a summary's options have it."]
    top_k: Annotated[
        int | Literal["auto", "adaptive", "all"] | None, "The neighbours that each node keeps. Default auto."
    ]
    edges: Annotated[
        Literal["similarity", "local"] | None,
        "Weigh edges by the mean's entries (the default), or by the share that each node gives them.",
    ]
    communities: Annotated[
        Literal["leiden", "louvain", "none"] | None, "The search for communities. Default leiden."
    ]
    resolution: Annotated[float | None, "Higher values give more and smaller communities. Default 1."]
    groups: Annotated[int | None, "Find this many communities, by searching the resolution."]
    bootstrap: Annotated[
        int | None, "Repeat the run this often on resampled items, to see how sure the communities are."
    ]
    null: Annotated[int | None, "Rounds on data without groups, to tell the communities from chance."]
    refine: Annotated[bool | None, "Let the layers' items correct the communities, with soft memberships."]
    embedding: Annotated[bool | None, "Find the mean's leading principal coordinates, and plot them."]
    size_by: Annotated[str | None, 'The attribute that the size of a node follows, or "strength".']
    color_by: Annotated[str | None, 'The attribute that the colour of a node follows, such as "mean_year".']
    names: Annotated[
        str | os.PathLike[str] | Mapping[int, str] | None,
        "Your own names for the communities: a dict by number, or a table of community and name.",
    ]
    seed: Annotated[int | None, "The seed of the search for communities and of the resampling. Default 0."]
    route: Annotated[
        Literal["auto", "dense", "rows", "subspace"] | None,
        "How the mean is computed. Auto holds matrices if they fit.",
    ]
    subspace: Annotated[int | None, "The directions that each layer gives to the subspace route. Default 64."]
    rank: Annotated[
        int | None, "A limit on the rank of a Wasserstein mean, which is then kept as its factor."
    ]
    max_memory: Annotated[
        int | str | None, 'The memory that a run may use, in bytes or as in "4G". Default what is free.'
    ]
    threads: Annotated[int | None, "The number of threads. Default one for each core."]
    format: Annotated[
        str | None,
        'The format of the files, such as "table", "features" or "similarity". Default by content.',
    ]
    encoding: Annotated[str | None, "The encoding of the files. Default by content."]
    delimiter: Annotated[str | None, "The character between cells. Default by content."]
    decimal: Annotated[Literal["point", "comma"] | None, "The decimal mark. Default by content."]
    header: Annotated[
        bool | Literal["yes", "no"] | None,
        "Whether a file's first row holds column names. Default by content.",
    ]
    node_column: Annotated[ColumnName, "The column of nodes, by name or by number from 1. Default the first."]
    item_column: Annotated[ColumnName, "The column of items. Default the second."]
    weight_column: Annotated[ColumnName, "The column of weights. Default weight, count or value."]
    layer_column: Annotated[
        ColumnName, "In a long table, the column that names each row's layer. Default layer."
    ]
    layer_columns: Annotated[Iterable[str | int] | None, "In a wide table, the columns that are layers."]
    split: Annotated[
        str | None, 'The characters that separate items in a cell. Default ";|" in a wide table.'
    ]
    weighted: Annotated[bool | None, "Keep the weights of links; those of repeated rows are added."]
    one_mode: Annotated[Layers, "Read all layers, or those named, as links between nodes."]
    two_mode: Annotated[Layers, "Read all layers, or those named, as links from nodes to items."]
    features: Annotated[Layers, "Read all tables and arrays, or those named, as measurements."]
    distances: Annotated[Layers, "Read all matrices, or those named, as distances between the nodes."]
    transform: Annotated[
        str | Iterable[str] | Mapping[str, str] | None,
        'For all layers of features, or in a dict by layer: "log", "log-cpm", "log-depth", "rank" or "none".',
    ]
    swap: Annotated[Layers, "Swap nodes with items or features in all layers, or in those named."]
    direction: Annotated[
        Literal["both", "out", "in"] | None, "The neighbours that count in a directed layer. Default both."
    ]
    mode_size: Annotated[int | None, "The size of the first mode, for a Pajek file that does not state it."]
    ignore_case: Annotated[bool | None, "Merge labels that differ only in letter case."]
    unit: Annotated[
        str | None,
        "The nodes of a bibliographic corpus: journals (the default), papers, authors, countries, "
        "institutions, keywords, author-keywords, index-keywords, words, references, cited-journals or "
        "cited-authors.",
    ]
    fields: Annotated[
        Iterable[str] | None,
        "Its layers, by the same names. Default three that suit the unit.",
    ]
    years: Annotated[
        str | int | tuple[int | None, int | None] | None, 'Keep its papers of these years: "2001-2010".'
    ]
    min_papers: Annotated[
        int | Literal["auto"] | None,
        "Keep its nodes with at least this many papers. Auto leaves a few hundred.",
    ]
    keep_apart: Annotated[Iterable[str] | None, "Merges not to make: records, a field, or a single name."]
    cited: Annotated[Literal["journals", "references"] | None, "The items of its default layer of citations."]
    match_initials: Annotated[
        bool | None, "Take authors with one surname and the same initials as one, whatever their full names."
    ]
    thesaurus: Annotated[
        str | os.PathLike[str] | None,
        "A table with the columns label and replace by, to merge or drop labels; or an edited merges.csv.",
    ]
    pool: Annotated[Iterable[str] | None, 'Layers that become one, each written "NAME=FIRST+SECOND".']
    only_layers: Annotated[Iterable[str] | None, "Use only these layers, in this order."]
    nodes: Annotated[
        Literal["union", "intersection"] | None, "Keep the nodes of any layer (the default), or those of all."
    ]
    node_list: Annotated[str | os.PathLike[str] | None, "A file that lists exactly the nodes to use."]
    attributes: Annotated[
        Any, "A file or a table with a row for each node, whose columns go into the results."
    ]
    min_node_links: Annotated[int | None, "Drop nodes with fewer links than this over all layers."]
    min_item_nodes: Annotated[int | None, "Drop items that fewer nodes than this hold."]


Function = TypeVar("Function", bound=Callable[..., Any])


def lists_keywords(function: Function) -> Function:
    """Shows each of `Keywords` in a function's signature and docstring, where `help()` finds them."""
    signature = inspect.signature(function)
    parameters = [it for it in signature.parameters.values() if it.kind != it.VAR_KEYWORD]
    lines = [inspect.cleandoc(function.__doc__ or ""), "", "Other Parameters", "----------------"]
    for name, annotated in Keywords.__annotations__.items():
        kind, about = get_args(annotated)
        parameters.append(
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
        )
        lines += [name, textwrap.indent(textwrap.fill(about), "    ")]
    function.__doc__ = "\n".join(lines)
    vars(function)["__signature__"] = signature.replace(parameters=parameters)
    return function
