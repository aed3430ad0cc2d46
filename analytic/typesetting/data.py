"""A derivation as plain data for JSON. Nothing is abridged, and numbers are text."""

from sympy.core.function import AppliedUndef

from analytic.typesetting.latex_printing import Latex
from analytic.typesetting.notation import plain
from analytic.typesetting.printing import Readable, Source, decimal, needs_decimal
from analytic.typesetting.records import Formula, Step, Table


def _formula(formula: Formula, digits: int) -> dict[str, str]:
    """A left side that is a name stays as `Step` is indexed by it. The rest reads back."""
    source, latex, result = Readable(), Latex(), formula.result
    named = formula.left.is_symbol or isinstance(formula.left, AppliedUndef)
    found = {
        "left": (Source() if named else source).doprint(formula.left),
        "right": decimal(result, digits) if result.is_Float else source.doprint(formula.right),
        "latex": f"{latex.doprint(formula.left)} = {formula.words or latex.doprint(formula.right)}",
    }
    if formula.value is not None:
        found["value"] = source.doprint(formula.value)
    if needs_decimal(result):
        found["decimal"] = decimal(result, digits)
    return found


def _table(table: Table) -> dict[str, object]:
    rows = [
        [
            decimal(v, n) if v.is_Float else Readable().doprint(v)
            for v, n in zip(row, table.digits, strict=True)
        ]
        for row in table.rows
    ]
    return {"caption": table.caption, "columns": list(map(plain, table.headings)), "rows": rows}


def step(step: Step, digits: int) -> dict[str, object]:
    check = step.check
    return {
        "title": step.title,
        "why": plain(step.why),
        "formulas": [_formula(formula, digits) for formula in step.formulas],
        "tables": list(map(_table, step.tables)),
        "remarks": list(map(plain, (*step.remarks, *step.hints))),
        "check": {"method": check.method, "claim": plain(check.claim), "passed": check.passed},
    }
