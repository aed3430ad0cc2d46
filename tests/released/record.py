"""Write the record of a release: `python -m tests.released.record v2`, with its commit checked out.

A record is never written again with later code.
"""

import inspect
import json
import pickle
import re
import sys
from importlib import import_module
from pathlib import Path

import numpy as np

import analytic as an

HERE = Path(__file__).parent
RELEASES = {name: import_module(f"tests.released.{name}.cases") for name in ("v1", "v2")}


def recorded(release, name):
    return json.loads((HERE / release / f"{name}.json").read_text())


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


def _names(cases):
    offered = {"analytic": " ".join(an.__all__), **cases.OFFERED}
    for module, names in offered.items():
        for name in names.split():
            item = getattr(import_module(module), name)
            yield f"{module}:{name}", parameters(item)
            owners = [o for o in getattr(item, "__mro__", ()) if o.__module__[:8] == "analytic"]
            if module == "analytic" or name not in an.__all__:
                for member in sorted({m for o in owners for m in vars(o) if m[0] != "_"}):
                    yield f"{module}:{name}.{member}", parameters(getattr(item, member))


def plain(results):
    """Results as JSON keeps them."""
    return json.loads(json.dumps(results, default=np.generic.item))


def _write(release):
    cases, home = RELEASES[release], Path(an.__file__).parent
    modules = [
        ".".join(f.relative_to(home.parent).with_suffix("").parts) for f in home.rglob("*.py")
    ]
    results = {name: program() for name, program in cases.PROGRAMS.items()}
    for name, (make, ask) in cases.SAMPLES.items():
        stored = pickle.dumps(make())
        (HERE / release / "pickles" / f"{name}.pickle").write_bytes(stored)
        results[name] = ask(pickle.loads(stored))
    interface = {
        "modules": sorted(module.removesuffix(".__init__") for module in modules),
        "names": dict(_names(cases)),
        "limits": {name: v for name, v in vars(an.limits).items() if name.isupper()},
        "commands": commands(),
        "choices": choices(),
        "json": sorted(json_keys(json.loads(an.derive("5,10", 15).json()))),
    }
    for name, data in {"results": results, "interface": interface}.items():
        text = re.sub(r"\n {3,}|\n  (?=[]}])", "", json.dumps(plain(data), indent=1))
        (HERE / release / f"{name}.json").write_text(text + "\n")


if __name__ == "__main__":
    _write(sys.argv[1])
