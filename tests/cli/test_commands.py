import json
import os
import stat

import numpy as np
import pytest

import analytic as an
from tests.cli.conftest import columns
from tests.helpers import assert_digits


def test_the_main_job(cli):
    status, out, err = cli("derive 5:1/2,10:1/2")
    assert (status, err) == (0, "") and max(map(len, out.splitlines())) <= 80
    for part in (
        "z^2 h = 1/(3 (1 - 4 h))",
        "108 z^2 h^3",
        "rho(x) =",
        "5.6089156",
        "= 3\n",
        "5.449",
        "5.609",
        "at 50 digits",
        "0 failed",
    ):
        assert part in out


def test_a_real_sequence_has_no_closed_form(cli, networks):
    status, out, _ = cli("derive --degrees", str(networks / "worm.txt"))
    assert status == 0 and "no closed form here" in " ".join(out.split())


def test_formats(cli, tmp_path):
    assert cli("derive 3 --format latex")[1].startswith(r"\documentclass")
    assert cli("derive 3 --format latex --fragment")[1].startswith("Consider the")
    assert cli("derive c --symbols c --model chung-lu --format markdown")[1].startswith(
        "## Chung–Lu"
    )
    assert cli("derive --network tree.txt -o out.json")[:2] == (0, "")
    assert json.loads((tmp_path / "out.json").read_text())["source"] == "tree.txt"


def test_a_failed_check_exits_1_and_keeps_the_old_file(cli, monkeypatch, tmp_path):
    assert cli("verify 3")[0] == 0
    monkeypatch.setattr(an.ConfigurationModel, "moment", lambda *_: an.Degrees(7).mean())
    (tmp_path / "old.txt").write_text("kept")
    for line in ("verify 3", "derive 3 -o old.txt"):
        status, out, _ = cli(line)
        assert status == 1 and "FAILED" in out
    assert (tmp_path / "old.txt").read_text() == "kept"


def test_density_in_floats_and_in_digits(cli):
    model, out = (
        an.ConfigurationModel("2,3"),
        cli("density 2,3 --method degree --x=-0.3:0.3:7 --eps 0.1")[1],
    )
    assert out.splitlines()[0] == "x,density" and out.splitlines()[1].startswith("-0.3,")
    assert columns(out)[1].tolist() == model.density(np.arange(-3, 4) / 10, 0.1).tolist()
    x, value = (
        cli("density 2,3 --method degree --x=0:0.1:2 --digits 60")[1].splitlines()[2].split(",")
    )
    assert x == "0.1"
    assert_digits(value, model.density("0.1", digits=70), 59)
    x, density = columns(cli("density 2,3 --method degree")[1])
    assert np.trapezoid(density, x) == pytest.approx(1, abs=0.01)


def test_every_method(cli):
    def found(method):
        return columns(cli(f"density --network tree.txt --x=0:2:5 --eps 0.2 {method}")[1])[1]

    x, degrees = np.linspace(0, 2, 5), [1, 1, 1, 3]
    np.testing.assert_allclose(found(""), found("--method dense"), rtol=1e-9)
    np.testing.assert_allclose(found("--method messages --digits 20"), found("--method dense"))
    assert (
        found("--method degree").tolist() == an.ConfigurationModel(degrees).density(x, 0.2).tolist()
    )
    assert found("--method two-step").tolist() == an.TwoStep(degrees).density(x, 0.2).tolist()
    assert (
        found("--method population --size 2000 --errors").tolist()
        == an.PopulationDynamics(degrees, 2000, 0).density(x, 0.2).tolist()
    )


def test_warnings_go_to_standard_error(cli):
    status, out, err = cli("density 0,3 --method degree --x=1")
    assert status == 0 and len(out.splitlines()) == 2 and err.startswith("warning: atoms hold 0.5")


@pytest.mark.parametrize(("ending", "mark"), [("png", b"\x89PNG"), ("PDF", b"%PDF")])
def test_plot(cli, tmp_path, ending, mark):
    (tmp_path / (name := r"_a%$\frac$[b].txt")).write_text("1 2\n2 3\n")
    methods = "--method dense --method two-step --method population --size 100 --eps 0.3"
    assert cli(f"plot {methods} -o out.{ending} --network", name) == (0, "", "")
    assert (tmp_path / f"out.{ending}").read_bytes().startswith(mark)


BAD = [
    "derive",
    "derive 3 4",
    "derive 5:-1",
    "derive 5:nan",
    "derive 5:0",
    "derive 0",
    "derive 2.5",
    "derive -3",
    "derive 5:1/2,",
    "derive 3:1e999999999",
    "derive 3 --digits 1000000000",
    "derive 3 --format pdf",
    "derive tree.txt",
    "derive 3 --model x",
    "derive --degrees missing[red]",
    "derive --network .",
    "density 3 --eps=-1",
    "density 3 --x=0:1:10000000000",
    "density 3 --x=0:1",
    "density 3 --x=0:1:0",
    "density 3 --x=0:1e400:2",
    "density 3 --method dense",
    "density 3 --errors",
    "density 3 --method ensemble --errors --digits 20",
    "density 3 --method two-step --digits 20",
    "density --network tree.txt --eps 0",
    "density 3 --method population --seed=-1",
    "plot 3",
    "nothing",
]


@pytest.mark.parametrize("line", BAD)
def test_bad_input_exits_2_with_one_line_and_loses_nothing(cli, tmp_path, line):
    (tmp_path / "old.txt").write_text("kept")
    status, out, err = cli(line + " -o old.txt")
    assert (status, out) == (2, "") and err.startswith("error: ") and err.count("\n") == 1
    assert (tmp_path / "old.txt").read_text() == "kept" and len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("target", ["tree.txt", "no/folder.csv", ".", "new/"])
def test_a_bad_output_path_is_refused(cli, tmp_path, target):
    assert cli(f"density --network tree.txt -o {target}")[0] == 2
    assert (tmp_path / "tree.txt").read_text().startswith("1 2")


def test_an_output_keeps_its_link_and_its_mode(cli, tmp_path):
    (real := tmp_path / "real.csv").touch(0o600)
    (tmp_path / "link.csv").symlink_to(real)
    assert cli("density 3 --x=0 -o link.csv")[0] == cli(f"density 3 -o {os.devnull}")[0] == 0
    assert real.read_text().startswith("x,density") and stat.S_IMODE(real.stat().st_mode) == 0o600
    assert stat.S_ISCHR(os.stat(os.devnull).st_mode)


@pytest.mark.parametrize("line", ["derive 3 -o old.pdf", "density 3 -o old.pdf"])
def test_text_never_replaces_a_picture(cli, tmp_path, line):
    (tmp_path / "old.pdf").write_text("kept")
    status, _, errors = cli(line)
    assert status == 2 and "writes text" in errors and (tmp_path / "old.pdf").read_text() == "kept"


def test_a_pdf_has_fonts_that_journals_take(cli, tmp_path):
    assert cli("plot 3 -o a.pdf")[0] == 0
    content = (tmp_path / "a.pdf").read_bytes()
    assert b"/CIDFontType2" in content and b"/Type3" not in content


def test_the_ensemble_gives_its_errors_at_the_tolerance_asked_for(cli):
    out = cli("density 5,10 --method ensemble --errors --eps 0 --x=1:9:2 --tolerance 1e-5")[1]
    header, *rows = (line.split(",") for line in out.splitlines())
    assert header == ["x", "density", "error"]
    assert [float(row[2]) for row in rows] == pytest.approx([1e-5, 0])
