"""Run Hypothesis outside a test: whatever its profile, in silence, and leaving no files."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import hypothesis
import numpy as np
from hypothesis import HealthCheck, Phase, configuration, errors
from hypothesis.strategies import SearchStrategy, tuples

from analytic import limits
from analytic.core import arguments, exact
from analytic.core.aliases import Seed
from analytic.core.progress import with_progress
from analytic.errors import InvalidInput, shown, warn
from analytic.strategies.draws import models
from analytic.strategies.examples import size, with_edges

#: What Hypothesis stores of its own accord, and can work out again.
CACHES = ("constants", "unicode_data", "tmp")
#: Hypothesis repeats examples, so `distinct` may draw so many for each that is wanted, and so many
#: more. They are margins, not derived.
DRAWS_PER_EXAMPLE, SPARE_DRAWS = 4, 100
#: How many graphs are drawn in search of a smaller counterexample, before the last one stands.
DRAWS_FOR_SMALLER = 600

_Example = TypeVar("_Example")


class _Refuted(Exception):
    """Tells Hypothesis to shrink the example."""


class _Stop(BaseException):
    """Ends a search at once. Hypothesis would shrink an `Exception` as a failure."""


@contextmanager
def _leaving_no_folder() -> Iterator[None]:
    """Hypothesis writes caches to its folder even when it has no database.

    Where that folder is, is a setting of the whole process, and so stays as it is. If there was
    none before, the caches go again, and the folder too unless something else has come into it.
    """
    found = configuration.storage_directory(intent_to_write=False)
    home = Path(getattr(found, "path", found))  # type: ignore[arg-type]
    existed = home.exists()
    try:
        yield
    finally:
        with suppress(OSError):
            for name in () if existed else CACHES:
                shutil.rmtree(home / name, ignore_errors=True)
            if not existed and {part.name for part in home.iterdir()} <= {".gitignore"}:
                shutil.rmtree(home)


def _run(visit: Callable[[_Example], None], over: object, examples: int, seed: Seed) -> None:
    if not isinstance(over, SearchStrategy):
        raise InvalidInput(
            f"over is {shown(over)}",
            "give a Hypothesis strategy, such as strategies.models(), or a tuple of them",
        )
    start = int(arguments.generator(seed).integers(2**63))
    with _leaving_no_folder(), suppress(_Refuted, _Stop):

        @hypothesis.seed(start)
        @hypothesis.settings(
            max_examples=examples,
            database=None,
            deadline=None,
            derandomize=False,
            phases=[Phase.generate, Phase.shrink],
            print_blob=False,
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            verbosity=hypothesis.Verbosity.quiet,
        )
        @hypothesis.given(over)
        def search(example: _Example) -> None:
            visit(example)

        try:
            search()
        except errors.Unsatisfiable:
            raise InvalidInput(
                "no example met the filters and assumptions, so nothing was tried",
                "loosen them, or narrow the strategy through its arguments",
            ) from None
        except errors.Flaky:
            raise InvalidInput(
                "the claim gave two answers for one example", "fix the seed of whatever it samples"
            ) from None


def _verdict(answer: object) -> bool:
    """Only a definite truth value counts: a claim that forgets to return has refuted nothing."""
    if isinstance(answer, np.ndarray) and answer.dtype == bool and answer.size == 1:
        return bool(answer.item())
    if answer is not None and not isinstance(answer, np.ndarray):
        with suppress(TypeError):  # SymPy's way to say that it cannot decide.
            return bool(answer)
    raise InvalidInput(
        f"the claim returned {shown(answer)}, which is neither true nor false",
        "return a bool, with .all() for an array and numbers in place of symbols",
    )


@with_progress
def falsify(
    claim: Callable[..., object], over: Any = None, examples: int = 200, seed: Seed = 0
) -> Any:
    """The simplest counterexample to a claim that a random search finds, or None.

    `claim` takes one example, and returns whether it holds there. `over` is a Hypothesis strategy,
    `models()` unless given, or a tuple of them for a claim with several arguments. Up to `examples`
    are tried, and the first that refutes the claim is then simplified while it still does.
    A graph or a network is then replaced by any smaller one that is found, and prints its edges.

    None is evidence and no proof. An exception in the claim refutes nothing: it is raised again,
    with a note that names the example. Call `hypothesis.assume` in the claim to pass an example
    over. No file is left behind. A `seed` repeats a search with the same version of Hypothesis and
    the same local modules loaded, since Hypothesis also draws the constants that it finds there.

    >>> falsify(lambda model: model.moment(2) == model.degrees.mean(), examples=20) is None
    True
    >>> falsify(lambda model: model.degrees.mean() < 3, models(kinds="configuration"))
    ConfigurationModel('3')
    """
    spread = isinstance(over, (tuple, list)) and all(isinstance(s, SearchStrategy) for s in over)
    over = tuples(*over) if spread else models() if over is None else over
    if not callable(claim):
        raise InvalidInput(
            f"the claim is {shown(claim)}",
            "give a function, like lambda model: model.moment(2) > 0",
        )
    examples = exact.whole(examples, "examples", 1, limits.EXAMPLES)
    refuting: list[object] = []
    bound: tuple[int, ...] = ()
    raised: list[tuple[object, Exception]] = []

    def visit(example: Any) -> None:
        if bound and size(example) >= bound:
            return
        try:
            holds = _verdict(claim(*example) if spread else claim(example))
        except errors.UnsatisfiedAssumption:
            raise
        except Exception as error:
            raised[:] = [(with_edges(example), error)]
            if refuting:  # A counterexample is in hand, and is not given up.
                return
            raise _Stop from None
        if not holds:
            # Hypothesis ends by running the simplest again, which so wins a tie.
            refuting[:] = [min([example, *refuting], key=size)]
            raise _Refuted

    generator = arguments.generator(seed)
    _run(visit, over, examples, generator)
    # Hypothesis simplifies the draws, and may stop at a graph far from the smallest. So search
    # again among the smaller graphs, which keeps to the strategy and its filters.
    while refuting and (2, 1) < size(refuting[0]) != bound:
        bound = size(refuting[0])
        try:
            _run(visit, over, DRAWS_FOR_SMALLER, generator)
        except InvalidInput:  # If nothing passed the filters this time, the last one stands.
            if size(refuting[0]) != bound:
                raise
    for example, error in raised:
        if not refuting:
            error.add_note(f"The claim raised this on {example!r}, which is no counterexample.")
            raise error
        warn(
            f"the claim raised {type(error).__name__} on {shown(repr(example), 200)}, so a simpler "
            "counterexample may have been missed; pass such examples over with hypothesis.assume"
        )
    return with_edges(refuting[0]) if refuting else None


def distinct(over: SearchStrategy[_Example], count: int, seed: Seed) -> list[_Example]:
    """`count` different examples of a strategy, or as many as a long search finds."""
    found: dict[_Example, None] = {}

    def visit(example: _Example) -> None:
        found[example] = None
        if len(found) == count:
            raise _Stop

    _run(visit, over, DRAWS_PER_EXAMPLE * count + SPARE_DRAWS, seed)
    return list(found)
