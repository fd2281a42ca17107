"""What the bindings add: inputs, exceptions, warnings and Ctrl-C."""

import signal
import threading

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import simavg
from conftest import SAMPLE


def test_every_kind_of_layer_gives_the_same_matrix():
    b = np.array([[1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1]])
    graph = nx.bipartite.from_biadjacency_matrix(scipy.sparse.csr_array(b))
    tables = [pd.DataFrame(np.argwhere(b)), pd.DataFrame(b, list("abc"), list("wxyz"))]
    for layer in [
        b,
        b.astype(bool),
        np.asfortranarray(b, np.float32),
        scipy.sparse.csc_array(b),
        graph,
        *tables,
    ]:
        assert np.allclose(simavg.aggregate({"only": layer}).matrix, b @ b.T / 2, 0, 1e-15)


def test_errors_have_names_and_not_converging_warns():
    for matrix, error in [
        ([[1, 1], [1, 1]], simavg.SingularError),
        ([[1, 2], [2, 1]], simavg.IndefiniteError),
        ([[1j]], simavg.InputError),
    ]:
        with pytest.raises(error):
            simavg.mean([np.eye(2), matrix])
    with pytest.raises(simavg.TooLargeError):
        simavg.aggregate(SAMPLE, max_memory=10)
    with pytest.raises(simavg.InputError, match="colour"):
        simavg.aggregate(SAMPLE, colour="red")
    with pytest.warns(simavg.ConvergenceWarning):
        assert simavg.aggregate(SAMPLE, max_iter=1)._repr_svg_().startswith("<svg")
    assert simavg.verdict(-np.eye(2))["verdict"] == simavg.verify(SAMPLE)["mean"]["verdict"] == "refuted"


def test_ctrl_c_interrupts_a_run_that_would_not_end(ctrl_c):
    under_way = threading.Event()

    def interrupt():
        under_way.wait()
        signal.raise_signal(signal.SIGINT)

    def listen(stage, done):
        if stage == "mean":
            under_way.set()

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        simavg.aggregate(SAMPLE, metric="riemannian-inductive", max_iter=10**9, progress=listen)
