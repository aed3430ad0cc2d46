"""A structure in a TOML file, from Python and from the command line."""

import pytest

import analytic as an
from analytic import Link, Nodes
from analytic.cli import run

TEXT = """[[nodes]]
stubs = { edge = 1, triangle = "1,2" }
energy = 0.1000000000000000000001

[[links]]
kinds = ["edge", "edge"]

[[links]]
kinds = ["triangle", "triangle", "triangle"]
weight = [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
"""
MODEL = an.StructuredModel(
    [Nodes({"edge": 1, "triangle": "1,2"}, energy="0.1000000000000000000001")],
    [Link(["edge"] * 2), Link(["triangle"] * 3, [[0, 1, 2], [1, 0, 1], [2, 1, 0]])],
)


@pytest.fixture
def path(tmp_path):
    (path := tmp_path / "model.toml").write_text(TEXT)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_file_gives_the_model_with_every_digit(path, encoding, newline):
    path.write_text(TEXT, encoding, newline=newline)
    assert an.read_structure(path, "laplacian") == MODEL.with_matrix("laplacian")


def test_a_kind_may_be_a_number(path):
    path.write_text("[[nodes]]\nstubs = { 2 = 3 }\n[[links]]\nkinds = [2, 2]")
    assert an.read_structure(path).density(1) == pytest.approx(an.ConfigurationModel(3).density(1))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("weight", "wieght", r"line 8, \[\[links\]\] number 2: the key 'wieght' is unknown"),
        ("[2, 1, 0]", "[3, 1, 0]", "line 8.*make it symmetric"),
        ('"1,2"', "\"__import__('os').abort()\"", "line 1.*count for the kind 'triangle'"),
        ('"1,2"', "true", "line 1.*count for the kind 'triangle'"),
        ('"1,2"', "false", "line 1.*count for the kind 'triangle'"),
        ('"1,2"', "1979-05-27", "line 1.*count for the kind 'triangle'"),
        ("0.1000000000000000000001", "nan", "line 1.*energy"),
        ('["edge", "edge"]', '[["edge"], "edge"]', "line 5.*a kind for each"),
        ('["edge", "edge"]', '["edge", "triangle"]', "do not balance"),
        ('kinds = ["edge", "edge"]', "", "line 5.*kinds is missing"),
        ("[[nodes]]", "[nodes]", "start each with"),
        ("[[nodes]]", "[[node]]", "'node' is unknown"),
        ("edge = 1,", "edge = 1", "not TOML.*line 2"),
    ],
)
def test_a_fault_is_named_with_its_place(path, old, new, cause):
    path.write_text(TEXT.replace(old, new))
    with pytest.raises(an.InvalidInput, match=f"model.toml.*{cause}"):
        an.read_structure(path)


@pytest.mark.slow
def test_the_commands(path, capsys):
    source = ["--structure", str(path), "--method", "degree"]
    assert run(["density", *source, "--x=1.5", "--matrix", "laplacian"]) == 0
    out, err = capsys.readouterr()
    assert float(out.split(",")[-1]) == MODEL.with_matrix("laplacian").density(1.5)
    assert "leaves out any atoms" in err
    picture = path.with_suffix(".svg")
    assert run(["plot", *source, "3", "-o", str(picture)]) == 0
    assert "Structured model in the approximation" in picture.read_text()


def test_the_true_spectrum_of_a_file(tmp_path, capsys):
    path = tmp_path / "anderson.toml"
    path.write_text(
        '[[nodes]]\nstubs = { e = 3 }\nenergy = "uniform(-2,2)"\n[[links]]\nkinds = ["e", "e"]'
    )
    words = ["density", "--structure", str(path), "--x", "1", "--eps", "0.1"]
    assert (
        run([*words, "--method", "degree"]) == 2 and "--method ensemble" in capsys.readouterr().err
    )
    assert run(words) == 0
    assert float(capsys.readouterr().out.split(",")[-1]) == pytest.approx(0.136392655734, abs=1e-8)


@pytest.mark.parametrize(
    "more", [["--method", "two-step"], ["--model", "chung-lu"], ["3"], ["--columns", "1"], ["-o"]]
)
def test_options_that_do_not_go_with_it_leave_the_file_whole(path, more):
    more = more + [str(path)] * (more == ["-o"])
    assert run(["density", "--structure", str(path), *more]) == 2 and path.read_text() == TEXT
