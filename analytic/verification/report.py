"""The outcome of a verification, as data, as a table, and as mathematics."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import mpmath
from sympy import Expr

from analytic.core.spectrum import Spectrum


@dataclass(frozen=True)
class Check:
    """One comparison of an exact result with a numeric one.

    >>> from analytic import verify
    >>> verify(3, 15)["root rule"]
    <Check 'root rule' passed: error 0, tolerance 0>
    """

    #: What is compared.
    name: str
    #: The difference, which is relative unless the check says otherwise.
    error: mpmath.mpf | None
    #: The largest error that passes.
    tolerance: mpmath.mpf | None
    #: None if the check does not apply.
    passed: bool | None
    #: Why it does not apply, or what stopped it.
    note: str = ""

    @property
    def status(self) -> str:
        """The outcome as a word."""
        return {True: "passed", False: "FAILED", None: "n/a"}[self.passed]

    def cells(self) -> tuple[str, str, str, str]:
        """The name, the error, the tolerance and the status, as text."""
        error, tolerance = (_brief(value) for value in (self.error, self.tolerance))
        return self.name, error, tolerance, self.status

    def __iter__(self) -> Iterator[object]:
        return iter((self.name, self.error, self.tolerance, self.passed))

    def __repr__(self) -> str:
        _, error, tolerance, status = self.cells()
        details = self.note or f"error {error}, tolerance {tolerance}"
        return f"<Check {self.name!r} {status}: {details}>"


def _brief(value: mpmath.mpf | None) -> str:
    if value is None or not value:
        return "" if value is None else "0"
    return mpmath.nstr(value, 2, min_fixed=0, max_fixed=0).replace(".0e", "e")


@dataclass(frozen=True)
class Report:
    """The checks on one model.

    Index it by the name of a check. `str` gives a table, and it is true if it is `ok`.

    >>> from analytic import verify
    >>> verify(3, 15).summary()
    '... passed, 0 failed, ... not applicable'
    """

    #: What was checked.
    model: Spectrum
    #: The precision of the checks.
    digits: int
    #: Each a `Check`.
    checks: tuple[Check, ...]
    #: The sets of values that stood in for symbolic parameters.
    values: tuple[dict[Expr, Expr], ...] = ()

    @property
    def ok(self) -> bool:
        """Whether some check passed and none failed."""
        outcomes = {check.passed for check in self.checks}
        return True in outcomes and False not in outcomes

    def __bool__(self) -> bool:
        return self.ok

    def __getitem__(self, name: str) -> Check:
        return {check.name: check for check in self.checks}[name]

    def summary(self) -> str:
        """One line that counts the outcomes."""
        passed, failed, skipped = (
            sum(c.passed is outcome for c in self.checks) for outcome in (True, False, None)
        )
        return f"{passed} passed, {failed} failed, {skipped} not applicable"

    def as_dict(self) -> dict[str, Any]:
        """Plain data for JSON. Errors are text, since they may be too small for a float."""
        checks = [
            {
                "name": c.name,
                "error": c.cells()[1] or None,
                "tolerance": c.cells()[2] or None,
                "passed": c.passed,
                "note": c.note,
            }
            for c in self.checks
        ]
        values = [{str(name): str(value) for name, value in rule.items()} for rule in self.values]
        return {"ok": self.ok, "digits": self.digits, "values": values, "checks": checks}

    def _heading(self) -> str:
        return f"Checks against the numerical solution at {self.digits} digits"

    def __str__(self) -> str:
        row = "{:<30} {:>10} {:>10}  {}".format
        lines = [self._heading()]
        for rule in self.values:
            lines += textwrap.wrap("at " + ", ".join(f"{s} = {v}" for s, v in rule.items()), 80)
        lines += ["", row("check", "error", "tolerance", "result")]
        for check in self.checks:
            if check.note:
                start, note = f"{check.name:<30} ", f"{check.status}: {check.note}"
                lines += textwrap.wrap(
                    note, 80, initial_indent=start, subsequent_indent=" " * len(start)
                )
            else:
                lines.append(row(*check.cells()))
        return "\n".join([*lines, "", self.summary()])

    def __repr__(self) -> str:
        return f"<Report on {self.model!r} at {self.digits} digits: {self.summary()}>"

    def latex(self) -> str:
        """The table as a LaTeX array."""
        rows = [r"\text{check} & \text{error} & \text{tolerance} & \text{result} \\ \hline"]
        for name, *numbers, status in (check.cells() for check in self.checks):
            powers = [
                n.replace("e", r" \times 10^{").replace("+", "") + "}" if "e" in n else n
                for n in numbers
            ]
            powers = [power.removeprefix(r"1 \times ") for power in powers]
            rows.append(" & ".join([rf"\text{{{name}}}", *powers, rf"\text{{{status}}} \\"]))
        return "\n".join([r"\begin{array}{lrrl}", *rows, r"\end{array}"])

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"
