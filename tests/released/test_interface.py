"""A program written against a release, commit 7f85bef (v1) or 1d8b1d2 (v2), keeps working."""

import json
from functools import reduce
from importlib import import_module

import pytest

import analytic as an
from analytic.cli import run
from tests.released import record


@pytest.fixture(params=record.RELEASES)
def pinned(request):
    return record.recorded(request.param, "interface")


def test_every_module_imports(pinned):
    assert [name for name in pinned["modules"] if not import_module(name).__doc__] == []


def test_every_name_takes_the_same_arguments(pinned):
    for path, released in pinned["names"].items():
        module, _, name = path.partition(":")
        item = reduce(getattr, name.split("."), import_module(module))
        if released is not None:
            now = record.parameters(item)
            assert now[: len(released)] == released, path
            assert all(default or "VAR" in kind for _, kind, default in now[len(released) :]), path


def test_no_limit_has_fallen(pinned):
    assert all(getattr(an.limits, name) >= value for name, value in pinned["limits"].items())


def test_every_flag_keeps_its_default_and_its_choices(pinned):
    for command, flags in pinned["commands"].items():
        assert flags.items() <= record.commands()[command].items()
    assert all(set(old) <= set(record.choices()[name]) for name, old in pinned["choices"].items())


def test_a_derivation_keeps_its_json_keys(pinned):
    assert set(pinned["json"]) <= record.json_keys(json.loads(an.derive("5,10", 15).json()))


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
