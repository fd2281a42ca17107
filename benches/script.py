"""The peer of the scale benchmark: what a short script does with the same files.

polars reads them, sparse_dot_topn finds each node's neighbours under the linear mean of cosines, and igraph
the communities.
"""

import os
import time
from pathlib import Path

import igraph
import numpy as np
import polars
from common import NEIGHBOURS, peak_mib
from scipy import sparse
from sparse_dot_topn import sp_matmul_topn


def by_script(paths: list[Path]) -> tuple[float, float, list[int]]:
    """Its seconds without the imports, its peak MiB, and the community of each node."""
    start = time.perf_counter()
    tables = [polars.read_csv(path).to_numpy().T for path in paths]
    nodes, factors = 1 + max(table[0].max() for table in tables), []
    for rows, items in tables:
        held = sparse.csr_matrix((np.ones(len(rows), bool), (rows, items)), (nodes, items.max() + 1))
        factors.append(sparse.diags((len(paths) * held.getnnz(1).clip(1)) ** -0.5) @ held)
    joined = sparse.hstack(factors, "csr", np.float32)
    top = sp_matmul_topn(joined, joined.T.tocsr(), top_n=NEIGHBOURS + 1, n_threads=os.cpu_count())
    edges = sparse.triu(top.maximum(top.T), 1)
    graph = igraph.Graph(n=nodes, edges=list(zip(edges.row.tolist(), edges.col.tolist(), strict=True)))
    found = graph.community_leiden("modularity", weights=edges.data.tolist(), n_iterations=4)
    return time.perf_counter() - start, peak_mib(), found.membership
