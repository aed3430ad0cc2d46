"""A program written against the release, commit 7f85bef, keeps working."""

import json
from functools import reduce
from importlib import import_module

import pytest

import analytic as an
from analytic.cli import run
from tests.released import samples

PINNED = json.loads((samples.HERE / "interface.json").read_text())


@pytest.mark.parametrize("module", PINNED["modules"])
def test_every_module_imports(module):
    assert import_module(module).__doc__


@pytest.mark.parametrize(("path", "released"), PINNED["names"].items(), ids=PINNED["names"])
def test_every_name_takes_the_same_arguments(path, released):
    module, _, name = path.partition(":")
    item = reduce(getattr, name.split("."), import_module(module))
    if released is not None:
        now = samples.parameters(item)
        assert now[: len(released)] == released
        assert all(default or "VAR" in kind for _, kind, default in now[len(released) :])


def test_no_limit_has_fallen():
    assert all(getattr(an.limits, name) >= value for name, value in PINNED["limits"].items())


@pytest.mark.parametrize("command", PINNED["commands"])
def test_every_flag_keeps_its_default(command):
    assert PINNED["commands"][command].items() <= samples.commands()[command].items()


def test_every_flag_keeps_its_choices():
    assert all(set(old) <= set(samples.choices()[name]) for name, old in PINNED["choices"].items())


def test_a_derivation_keeps_its_json_keys():
    assert set(PINNED["json"]) <= samples.json_keys(json.loads(an.derive("5,10", 15).json()))


@pytest.mark.parametrize(
    ("options", "columns"),
    [
        ([], "x,density"),
        (["--method", "population", "--size", "100", "--errors"], "x,density,standard_error"),
    ],
)
def test_csv_keeps_its_columns(options, columns, capsys):
    assert run(["density", "3", "--x=1", "--eps", "0.5", *options]) == 0
    assert capsys.readouterr().out.splitlines()[0] == columns
