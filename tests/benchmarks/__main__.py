"""Run every benchmark, or those named: `python -m tests.benchmarks [NAME ...]`."""

import sys
from importlib import import_module
from pathlib import Path

known = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)
chosen = sys.argv[1:] or known
if set(chosen) - set(known):
    sys.exit(f"choose from: {' '.join(known)}")
for name in chosen:
    print(f"== {name}", flush=True)
    import_module(f"tests.benchmarks.bench_{name}").main()
