"""Archives, workbooks and files of arrays: choosing within them, and their limits."""

import gzip
import pickle
import re
import struct
import zipfile
import zlib

import numpy as np
import pytest
from scipy import sparse

import analytic as an
from analytic.readers.faults import call
from analytic.readers.files import archives
from tests.readers.samples import DEGREES, EDGES, NETWORKS
from tests.readers.writers import as_mat, as_npy, as_npz, as_tar, as_workbook, as_zip

pytestmark = pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")

PLAIN, PAIRS = NETWORKS["plain"], np.array(EDGES)
MATRIX = sparse.csr_array(an.Network(EDGES).adjacency())
PARTS = {"data": MATRIX.data, "indices": MATRIX.indices, "indptr": MATRIX.indptr, "shape": (5, 5)}
SHEET = "xl/worksheets/sheet2.xml"


def with_sheet(change):
    members = archives.zip_members(as_workbook(edges=EDGES))
    return as_zip(members | {SHEET: change(members[SHEET])})


FOUND = {
    "documents": as_zip({"a/readme.html": "1 2", "__MACOSX/a/._x": "\0", "a/x": PLAIN}),
    "prose": as_zip({"about.txt": "The nodes are towns in the north.\n", "x.txt": PLAIN}),
    "a list of nodes": as_zip({"nodes.csv": "id,age\n1,30\n", "edges.csv": NETWORKS["csv"]}),
    "packed inside": as_zip({"x.gz": gzip.compress(PLAIN.encode())}),
    "konect": gzip.compress(as_tar({"x/README.x": "a b", "x/meta.x": "a: b", "x/out.x": PLAIN})),
    "margins": as_workbook(e=[["Title"], [], [None, "from", "to"], *([None, *e] for e in EDGES)]),
    "floats": as_workbook(e=(PAIRS * 1.0).tolist()),
    "two sheets": as_workbook(nodes=[["id", "age"], [1, 30]], e=[["from", "to"], *EDGES]),
    "prefixed parts": as_npz(**{f"adj_{k}": v for k, v in PARTS.items()}, x=np.ones((5, 5))),
    "objects beside": as_npz(edges=PAIRS, names=np.array([None], object)),
    "names": as_npy(PAIRS.astype(str)),
    "attributes beside": as_mat({"A": MATRIX, "info": np.ones((5, 7)), "title": "x"}),
    "complex": as_mat({"A": MATRIX * 1j}),
}


@pytest.mark.parametrize("name", FOUND)
def test_the_one_network_is_found(saved, name):
    assert sorted(an.read_network(saved(FOUND[name]), simple=True).degrees()) == DEGREES


def test_data_that_is_passed_over_is_mentioned(saved):
    with pytest.warns(an.AnalyticWarning, match="read 'edges.csv' and not 'nodes.csv'"):
        an.read_network(saved(FOUND["a list of nodes"]))


@pytest.mark.parametrize(
    ("content", "member"),
    [
        (as_zip({"d/a": "1 2\n", "d/b": PLAIN}), "d/b"),
        (as_zip({"x.zip": as_zip({"a": "1 2\n", "b": PLAIN})}), "x.zip/b"),
        (as_workbook(a=[[1, 2]], b=EDGES), "b"),
        (as_npz(a=np.eye(4), b=PAIRS), "b"),
        (as_mat({"P": {"A": sparse.eye_array(3).tocsc(), "B": MATRIX}}), "P.B"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_path_chooses_among_several(saved, content, member):
    with pytest.raises(an.InvalidInput, match="choose one by ending the path"):
        an.read_network(path := saved(content))
    with pytest.raises(an.InvalidInput, match="name one of these"):
        an.read_network(path / "other")
    assert sorted(an.read_network(path / member).degrees()) == DEGREES


def test_an_array_of_other_shape_is_settled(saved):
    timed = np.column_stack([np.arange(5) + 900, PAIRS])
    for array, options in ((timed, {"columns": (2, 3)}), (PAIRS.T, {"format": "edgelist"})):
        with pytest.raises(an.InvalidInput, match=re.escape(call(**options))):
            an.read_network(path := saved(as_npy(array)))
        assert sorted(an.read_network(path, **options).degrees()) == DEGREES


def test_repeated_entries_do_not_wrap_round_to_zero(saved):
    content = as_npz(format="coo", shape=(2, 2), row=[0, 0], col=[1, 1], data=np.uint8([128, 128]))
    assert an.read_network(saved(content), simple=True).n_edges == 1


def mat_of(element):
    return as_mat({})[:128] + element


def compressed(element):
    return struct.pack("<2I", 15, len(packed := zlib.compress(element))) + packed


def nested(wrap, content, times):
    return nested(wrap, wrap(content), times - 1) if times else content


REFUSED = {
    "no table": as_zip({}),
    "rare method": as_zip({"x": PLAIN}, zipfile.ZIP_BZIP2),
    "packed more than": nested(lambda data: as_zip({"x": data}), PLAIN, 6),
    "archive cannot be unpacked": as_zip({"x": PLAIN})[:-9],
    "entities": with_sheet(lambda xml: b'<!DOCTYPE w [<!ENTITY a "aa">]>' + xml),
    "nested deeper than": with_sheet(lambda xml: b"<a>" * 1000),
    "too many rows": with_sheet(lambda xml: xml.replace(b'row r="5"', b'row r="99999999999"')),
    "line 2.*#N/A": as_workbook(e=[[1, 2], [2, "=A1+2"], [3, 1]]),
    "indices must be": as_npz(**PARTS | {"indices": MATRIX.indices + 10**9}),
    "index pointers": as_npz(**PARTS | {"indptr": MATRIX.indptr[::-1]}),
    "above the limit": as_npz(**PARTS | {"shape": (10**12, 10**12)}),
    "array cannot be read": as_npy(PAIRS).replace(b"(5, 2), }" + b" " * 9, b"(5000000000, 2), }"),
    "NaN": as_npy(np.full((4, 4), np.nan)),
    "cut short": as_mat({"A": MATRIX})[:-9],
    "nested deeper": mat_of(nested(compressed, b"", 200)),
    "MATLAB 7.3": b"MATLAB 7.3 MAT-file" + bytes(600),
    "xls": b"\xd0\xcf\x11\xe0" + bytes(600),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_container_names_its_cause(saved, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        an.read_network(saved(REFUSED[cause]))


def test_the_limit_on_size_holds_inside(saved, monkeypatch):
    monkeypatch.setattr("analytic.limits.FILE_BYTES", 50_000)
    for content in (
        as_zip(dict.fromkeys("abc", "1 2\n" * 5000)),
        as_mat({"A": np.zeros((100, 100))}, do_compression=True),
        with_sheet(lambda xml: xml + b" " * 60_000),
    ):
        assert len(content) < 50_000
        with pytest.raises(an.InvalidInput, match="unpacks to more"):
            an.read_network(saved(content))


def test_far_cells_count_towards_the_limit(saved, monkeypatch):
    monkeypatch.setattr("analytic.limits.WORKBOOK_CELLS", 10_000)
    with pytest.raises(an.InvalidInput, match="count of cells"):
        an.read_network(saved(with_sheet(lambda xml: xml.replace(b'r="B5"', b'r="XFD5"'))))


class Telltale:
    """Makes a file when it is unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(saved, tmp_path):
    array = np.array([Telltale(sign := tmp_path / "opened")], object)
    for content in (pickle.dumps(array), as_npy(array), as_npz(A=array)):
        for read in (an.read_network, an.read_degrees):
            with pytest.raises(an.InvalidInput, match="pickle.*never opened"):
                read(saved(content))
    assert not sign.exists()
    pickle.loads(pickle.dumps(array))
    assert sign.exists()
