"""An object has types and an index, so it does not pass through the guesses that are made for text."""

import multiprocessing
import pickle

import numpy as np
import pandas as pd
import pytest
import simavg
from conftest import SAMPLE
from scipy.sparse import csr_matrix

RANDOM = np.random.default_rng(0)
VALUES = RANDOM.normal(size=(40, 6))


def matrices(layers, **options):
    found = simavg.similarities(layers, **options)
    return [pd.DataFrame(matrix, found.nodes, found.nodes) for matrix in found.matrices.values()]


FRAMES = {
    "floats": pd.DataFrame(VALUES, columns=list("abcdef")),
    "two floats": pd.DataFrame(VALUES[:, :2], columns=["x", "y"]),
    "numbered": pd.DataFrame(VALUES),
    "two numbered": pd.DataFrame(VALUES[:, :2]),
    "three numbered": pd.DataFrame(VALUES[:, :3]),
    "whole numbers first": pd.DataFrame(
        {"age": RANDOM.integers(20, 30, 40), "x": VALUES[:, 0], "y": VALUES[:, 1]}
    ),
    "clinical": pd.DataFrame(
        {
            "bmi": VALUES[:, 0],
            "x": VALUES[:, 1],
            "sex": ["f", "m"] * 20,
            "stage": ["I", "II", "III", "IV"] * 10,
        }
    ),
    "incidence": pd.DataFrame(VALUES > 0, columns=list("abcdef")),
    "counts": pd.DataFrame(RANDOM.poisson(0.5, (40, 12)), columns=list("abcdefghijkl")),
}


@pytest.mark.parametrize("first", [0, 1000])
@pytest.mark.parametrize("kind", FRAMES)
def test_frames_are_matched_by_an_index_without_a_name(kind, first):
    frame = FRAMES[kind].set_axis(range(first, first + 40))
    whole, shuffled = matrices([frame, frame.sample(frac=1, random_state=1)])
    assert list(whole.index) == [str(label) for label in frame.index]
    assert np.allclose(whole, shuffled)
    _, fewer = matrices([frame, frame.drop(first + 5)])
    assert fewer.loc[str(first + 5)].drop(str(first + 5)).eq(0).all() and len(fewer) == 40


@pytest.mark.parametrize("width", [1, 2, 3])
def test_a_few_columns_of_floats_are_features(width):
    values = VALUES[:, :width]
    assert np.allclose(matrices(pd.DataFrame(values))[0], matrices(values, features=True)[0])


def test_lists_of_links_and_columns_of_ids_ignore_such_an_index():
    links = pd.DataFrame([[1, 7, 0.5], [2, 7, 1.5], [3, 8, 2.5]], index=[10, 30, 20])
    assert simavg.similarities(links, weighted=True).nodes == ["1", "2", "3"]
    named = FRAMES["floats"].sample(frac=1, random_state=1)
    named.insert(0, "sample_id", named.index + 500)
    assert simavg.similarities(named).nodes == [str(label) for label in range(500, 540)]


@pytest.mark.parametrize("order", ["<", ">"])
def test_columns_that_view_packed_records_read_as_their_copies(order):
    records = np.zeros(40, [("flag", "i1"), ("id", f"{order}i8"), *((name, f"{order}f8") for name in "abc")])
    records["id"] = np.arange(40) + 7
    for place, name in enumerate("abc"):
        records[name] = VALUES[:, place]
    view = pd.DataFrame({name: records[name] for name in ["id", "a", "b", "c"]}, copy=False)
    assert np.allclose(matrices(view)[0], matrices(VALUES[:, :3])[0])
    square = np.zeros((3, 3), [("flag", "i1"), ("value", "f8")])
    square["value"] = np.diag([1, 2, 3])
    assert np.allclose(simavg.mean([square["value"]] * 2), np.diag([1, 2, 3]))


def work_of_every_kind():
    stack = np.array([np.eye(40) * size for size in (1, 4)])
    distance = simavg.distance(*stack)
    return simavg.aggregate(SAMPLE, bootstrap=2).modularity, distance, simavg.verdict(np.eye(3))["verdict"]


def in_a_fork(queue, depth):
    if depth:
        work_of_every_kind()
        child = multiprocessing.get_context("fork").Process(target=in_a_fork, args=(queue, depth - 1))
        child.start()
        child.join(60)
        child.kill()
    else:
        queue.put(work_of_every_kind())


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("depth", [1, 2])
def test_a_fork_after_a_call_works(depth):
    queue = multiprocessing.get_context("fork").Queue()
    in_a_fork(queue, depth)
    assert queue.get(timeout=5) == work_of_every_kind()


@pytest.mark.parametrize("name", ["ridge", "top_k", "weights", "communities"])
def test_false_is_refused_where_it_would_mean_a_default_that_is_on(name):
    with pytest.raises(simavg.InputError, match=f"{name}= cannot be false; {name}="):
        simavg.aggregate(SAMPLE, **{name: False})


def test_fractions_that_are_made_binary_get_a_warning():
    tf_idf = np.where(VALUES > 0.5, VALUES, 0)
    for layer in [tf_idf, csr_matrix(tf_idf), pd.DataFrame(tf_idf)]:
        with pytest.warns(simavg.LayerWarning, match="became 1. weighted=True"):
            simavg.similarities(layer)


@pytest.mark.parametrize(
    "call",
    [
        lambda path: simavg.aggregate(path),
        lambda path: simavg.aggregate(SAMPLE, attributes=path),
        lambda path: simavg.aggregate(SAMPLE, node_list=path),
        lambda path: simavg.aggregate(SAMPLE, names=path),
        lambda path: simavg.compare(SAMPLE, classes=path),
        lambda path: simavg.evolve([path, path]),
        simavg.inspect,
        simavg.check,
    ],
)
def test_a_missing_file_is_a_file_not_found_error(call, tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent\.csv") as caught:
        call(tmp_path / "absent.csv")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(copy, simavg.ReadError) and copy.filename == str(tmp_path / "absent.csv")
