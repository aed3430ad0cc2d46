"""Record a release: `python -m tests.released.record v3`, with its commit checked out.

It needs the site that `scripts/docs` builds. It writes the release's pickles, the names that its
manual shows, and its results: those of the programs, and of the pickles of every release so far.
Pickles are never written again with later code.
"""

import inspect
import json
import pickle
import re
import sys
import zlib
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import numpy as np

import analytic as an
from tests.released.programs import PROGRAMS

HERE = Path(__file__).parent
RELEASES = {name: import_module(f"tests.released.{name}.cases") for name in ("v1", "v2", "v3")}


def recorded(name):
    return json.loads((HERE / f"{name}.json").read_text())


def opened(release, name):
    return pickle.loads((HERE / release / "pickles" / f"{name}.pickle").read_bytes())


def listed(site):
    """The full names that the reference describes, from Sphinx's inventory."""
    packed = (site / "objects.inv").read_bytes().split(b"\n", 4)[4]
    return set(re.findall(r"^(\S+) py:\w+ 1 ", zlib.decompress(packed).decode(), re.M))


def signature(path):
    """The `parameters` of a full name, or "value", or None if only instances have it."""
    owner, _, name = path.rpartition(".")
    if not hasattr(resolve_name(owner), name):
        return None
    found = parameters(resolve_name(path))
    return "value" if found is None else found


def parameters(item):
    """[name, kind, default] for each parameter, or None for what cannot be called."""
    try:
        found = inspect.signature(item).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[q.name, q.kind.name, None if q.default is q.empty else repr(q.default)] for q in found]


def commands():
    """{command: {flag: default}}"""
    import typer

    from analytic.cli.commands import app

    return {
        name: {
            flag: str(option.default)
            for option in command.params
            for flag in (*option.opts, *option.secondary_opts)
        }
        for name, command in typer.main.get_command(app).commands.items()
    }


def choices():
    """The words that each flag with a fixed choice takes."""
    from analytic.cli import options

    return {name: list(getattr(options, name)) for name in ("Format", "Method", "ModelName")}


def json_keys(data, start=""):
    """The path to every key in nested data."""
    if isinstance(data, list):
        return {key for item in data for key in json_keys(item, start)}
    if isinstance(data, dict):
        inner = {key for name, v in data.items() for key in json_keys(v, f"{start}{name}/")}
        return {start + name for name in data} | inner
    return set()


def plain(results):
    """Results as JSON keeps them."""
    return json.loads(json.dumps(results, default=np.generic.item))


def _write(release):
    for name, (make, _) in RELEASES[release].SAMPLES.items():
        (HERE / release / "pickles" / f"{name}.pickle").write_bytes(pickle.dumps(make()))
    results = {name: program() for name, program in PROGRAMS.items()}
    for older, cases in RELEASES.items():
        for name, (_, ask) in cases.SAMPLES.items():
            results[f"{older}/{name}"] = ask(opened(older, name))
    interface = {
        "names": {path: signature(path) for path in sorted(listed(Path("build/site")))},
        "limits": {name: v for name, v in vars(an.limits).items() if name.isupper()},
        "commands": commands(),
        "choices": choices(),
        "json": sorted(json_keys(json.loads(an.derive("5,10", 15).json()))),
    }
    for name, data in {"results": results, "interface": interface}.items():
        text = re.sub(r"\n {3,}|\n  (?=[]}])", "", json.dumps(plain(data), indent=1))
        (HERE / f"{name}.json").write_text(text + "\n")


if __name__ == "__main__":
    _write(sys.argv[1])
