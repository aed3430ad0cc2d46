"""A program that follows the manual of the release, commit a9c005c, keeps working."""

import json

import pytest

import analytic as an
from analytic.cli import run
from tests.released import record

PINNED = record.recorded("interface")
#: These may have traded a fixed default for None, which stands for one that suits the input.
FOLLOWING = {"eps", "tolerance", "matrix", "--eps", "--seed", "--size", "--model"}


@pytest.mark.parametrize("owner", sorted({".".join(p.split(".")[:2]) for p in PINNED["names"]}))
def test_every_name_takes_the_same_arguments(owner):
    for path, released in PINNED["names"].items():
        if not f"{path}.".startswith(f"{owner}.") or released is None:
            continue
        now = record.signature(path)
        if released == "value":
            assert now is not None, path
            continue
        for old, new in zip(released, now[: len(released)], strict=True):
            assert new == old or (new == [*old[:2], "None"] and old[0] in FOLLOWING), path
        assert all(default or "VAR" in kind for _, kind, default in now[len(released) :]), path


def test_no_limit_has_fallen():
    assert all(getattr(an.limits, name) >= value for name, value in PINNED["limits"].items())


def test_every_flag_keeps_its_default_and_its_choices():
    for command, flags in PINNED["commands"].items():
        now = record.commands()[command]
        for flag, default in flags.items():
            assert now[flag] == default or (now[flag] == "None" and flag in FOLLOWING), flag
    assert all(set(old) <= set(record.choices()[name]) for name, old in PINNED["choices"].items())


def test_a_derivation_keeps_its_json_keys():
    assert set(PINNED["json"]) <= record.json_keys(json.loads(an.derive("5,10", 15).json()))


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
