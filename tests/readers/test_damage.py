"""Whatever is done to a file, reading it gives a sound result or `InvalidInput`."""

import warnings

import networkx as nx
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import analytic as an
from analytic.readers.files import archives
from analytic.readers.options import FORMATS
from tests.readers import writers
from tests.readers.samples import ASKS_TO_EDIT, DEGREE_FILES, NETWORKS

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


WRITERS = writers.MARKED | {name: write for name, (_, write) in writers.UNMARKED.items()}
WRITTEN = [write(nx.bull_graph()) for write in WRITERS.values()]
WRITTEN = [content.encode() if isinstance(content, str) else content for content in WRITTEN]
TEXTS = NETWORKS | {i: data.decode() for i, data in enumerate(WRITTEN) if b"\0" not in data}


@st.composite
def spoilt(draw, data):
    data = bytearray(data)
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(data)))
        scrap = draw(
            st.sampled_from([b"\0", b"\1", b"\5", b"\x0e", b"\xff", b"9", b"-", b"\x7f" * 4])
        )
        data[start : start + draw(st.sampled_from([len(scrap)] * 5 + [0, 9999]))] = scrap
    return bytes(data)


@st.composite
def damaged_binaries(draw):
    """Inside an archive too, where a checksum would otherwise catch everything."""
    data = draw(st.sampled_from([data for data in WRITTEN if b"\0" in data]))
    if not data.startswith(b"PK") or draw(st.integers(0, 2)) == 2:
        return draw(spoilt(data))
    members = archives.zip_members(data)
    name = draw(st.sampled_from(sorted(members)))
    return writers.as_zip(members | {name: draw(spoilt(members[name]))})


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    """A damaged count may be a hundred million, which is within the usual limit and slow."""
    monkeypatch.setattr("analytic.limits.NODES", 100_000)


def assert_sound_or_refused(path, **options):
    for simple in (False, True):
        try:
            with warnings.catch_warnings(action="error"):
                warnings.simplefilter("ignore", an.AnalyticWarning)
                network = an.read_network(path, simple=simple, **options)
        except an.InvalidInput as error:
            assert "\n" not in str(error) and len(str(error)) < 500
            assert not ASKS_TO_EDIT.search(str(error))
            continue
        adjacency = network.adjacency()
        assert (adjacency != adjacency.T).nnz == 0 and not (simple and adjacency.trace())
        assert len(network.nodes) == network.n_nodes


@settings(max_examples=20 * settings.default.max_examples)
@given(files(TEXTS))
@example("'\n,'")
def test_a_damaged_network(saved, content):
    assert_sound_or_refused(saved(content))


@settings(max_examples=10 * settings.default.max_examples)
@given(damaged_binaries())
def test_a_damaged_binary_file(saved, content):
    assert_sound_or_refused(saved(content))


@settings(max_examples=10 * settings.default.max_examples)
@given(
    st.sampled_from([*WRITTEN, *NETWORKS.values()]) | files(TEXTS),
    st.sampled_from([None, True, False]),
    st.sampled_from([{"format": name} for name in FORMATS])
    | st.sampled_from([{"columns": c} for c in ("2,3", "2,1", "source,target", "u,2")]),
)
def test_any_option_on_any_file(saved, content, header, options):
    assert_sound_or_refused(saved(content), header=header, **options)


@settings(max_examples=20 * settings.default.max_examples)
@given(files(DEGREE_FILES), st.sampled_from([None, None, None, 2, "2,1", "degree"]))
def test_damaged_degrees(saved, content, columns):
    try:
        weights = an.read_degrees(saved(content), columns).weights()
    except an.InvalidInput as error:
        assert "\n" not in str(error) and len(str(error)) < 500
        return
    assert sum(weights.values()) == 1 and min(weights) >= 0 < min(weights.values())
