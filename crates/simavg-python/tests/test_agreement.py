"""Distance correlations against the package dcor, and what a random layer does to the robust preset."""

import dcor
import numpy as np
import pandas as pd
import pytest
import simavg
from conftest import SAMPLE, layer_files


@pytest.mark.filterwarnings("ignore::simavg.LayerWarning")
@pytest.mark.parametrize("route", ["dense", "rows", "subspace"])
@pytest.mark.parametrize("similarity", ["cosine", "jaccard"])
def test_dcor_is_the_packages_on_the_nodes_that_two_layers_share(route, similarity):
    layers = {path.stem: pd.read_csv(path) for path in SAMPLE}
    for place, name in enumerate(list(layers)[:2]):
        nodes = layers[name].iloc[:, 0]
        layers[name] = layers[name][~nodes.isin(nodes.unique()[place::5])]
    result = simavg.aggregate(layers, metric="frobenius", similarity=similarity, route=route)
    matrices = simavg.similarities(layers, similarity).matrices
    has = {name: np.isin(result.nodes, table.iloc[:, 0]) for name, table in layers.items()}

    def centred(name, other):
        shared = has[name] & has[other]
        return dcor.u_centered(1 - matrices[name][np.ix_(shared, shared)])

    def expected(a, b):
        u, v = centred(a, b), centred(b, a)
        return dcor.u_product(u, v) / np.sqrt(dcor.u_product(u, u) * dcor.u_product(v, v))

    assert np.allclose(result.summary["dcor"], [[expected(a, b) for b in layers] for a in layers], atol=1e-10)


@pytest.mark.parametrize("name", ["3sources", "bbcsport"])
def test_a_random_layer_leaves_the_robust_preset_as_it_is(data, name):
    files = layer_files(data, name)
    clean = simavg.aggregate(files, preset="robust")
    items = np.random.default_rng(0).integers(15, size=3 * len(clean.nodes))
    noise = pd.DataFrame({"node": np.repeat(clean.nodes, 3), "item": [f"i{item}" for item in items]})
    noisy = simavg.aggregate([*files, noise], preset="robust")
    assert noisy.weights[-1] == 0 and np.array_equal(noisy.communities, clean.communities)
    with pytest.warns(simavg.LayerWarning, match="corroborated"):
        simavg.aggregate([*files, noise])
