"""Whatever is done to a file, reading it gives a sound result or `InvalidInput`."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import analytic as an
from tests.network.readers.samples import DEGREE_FILES, NETWORKS

pytestmark = pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")

SCRAPS = [
    *"\n\t ,;|\"'[]{}<>*#%&.-e01/\\",
    "",
    "²",
    "٣",
    "nan",
    "inf",
    "1e400",
    "9" * 25,
    "9" * 5000,
    "1.5",
    "\n\n",
    "*Edges\n",
    "id",
]


@st.composite
def damaged(draw, texts):
    text = draw(st.sampled_from(texts))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        text = (
            text[:start]
            + draw(st.sampled_from(SCRAPS))
            + text[start + draw(st.sampled_from([0, 0, 1, 3, 999])) :]
        )
    return text


def files(samples):
    return (
        damaged(list(samples.values()))
        | st.lists(st.sampled_from(SCRAPS)).map("".join)
        | st.binary(max_size=30)
    )


@settings(max_examples=20 * settings.default.max_examples)
@given(files(NETWORKS))
def test_a_damaged_network(saved, content):
    try:
        network = an.read_network(saved(content))
    except an.InvalidInput as error:
        assert "\n" not in str(error) and len(str(error)) < 500
        return
    adjacency = network.adjacency()
    assert (adjacency != adjacency.T).nnz == 0 == adjacency.trace() and len(
        network.nodes
    ) == network.n_nodes


@settings(max_examples=20 * settings.default.max_examples)
@given(files(DEGREE_FILES))
def test_damaged_degrees(saved, content):
    try:
        weights = an.read_degrees(saved(content)).weights()
    except an.InvalidInput as error:
        assert "\n" not in str(error) and len(str(error)) < 500
        return
    assert sum(weights.values()) == 1 and min(weights) >= 0 < min(weights.values())
