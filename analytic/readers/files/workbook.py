"""The sheets of an xlsx workbook as CSV, read by openpyxl once their XML is known to be safe."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from analytic import limits
from analytic.readers.faults import LOAD_IT, as_damage, require_bytes, require_members
from analytic.readers.files import xml_stream
from analytic.readers.tables.rows import filled_width

if TYPE_CHECKING:
    from openpyxl import Workbook

_ROWS = 2**20  # in a sheet, by the format's own rule
_EXACT = 1e15  # Excel keeps 15 digits, so a larger number is no exact integer.


def _checked(members: dict[str, bytes]) -> tuple[io.BytesIO, bool]:
    """An archive of only the parts that pass as safe XML, and whether any holds a formula."""
    stream, tags = io.BytesIO(), set[str]()

    def visit(line: int, path: list[str], given: dict[str, str]) -> None:
        tags.add(path[-1])
        if path[-1] == "row" and not float(given.get("r", 0)) <= _ROWS:
            raise ValueError("a sheet has too many rows")  # openpyxl would fill in all above it.

    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in members.items():
            if name.endswith((".xml", ".rels")):
                xml_stream.walk(data, visit)
                archive.writestr(name, data)
    return stream, "f" in tags


def _cell(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < _EXACT:
        value = int(value)
    text = "" if value is None else " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if re.search(r'[ ,;|"{]', text) else text


def _rows(book: "Workbook", index: int) -> Iterator[tuple[object, ...]]:
    sheet = book.worksheets[index]
    sheet.reset_dimensions()  # The stated size is often wrong.
    return sheet.iter_rows(values_only=True)


def _require_cells(count: int) -> None:
    limits.require_at_most(count, limits.WORKBOOK_CELLS, "the count of cells", LOAD_IT)


def _tables(values: "Workbook", formulas: "Workbook | None") -> Iterator[tuple[str, bytes]]:
    cells = size = 0
    require_members(len(values.worksheets))
    for index, sheet in enumerate(values.worksheets):
        table, sources = [], formulas and _rows(formulas, index)
        for row in _rows(values, index):
            _require_cells(cells := cells + len(row) + 1)
            if sources:  # A formula that was never calculated must not pass for an empty cell.
                pairs = zip(row, next(sources), strict=True)
                row = tuple(
                    "#N/A" if v is None and f and '""' not in str(f) else v for v, f in pairs
                )
            texts = list(map(_cell, row))
            require_bytes(size := size + sum(map(len, texts)))
            table.append(texts[: filled_width(texts)])
        if width := max(map(len, table), default=0):
            _require_cells(width * len(table))
            lines = (",".join(texts + [""] * (width - len(texts))) + "\n" for texts in table)
            yield sheet.title, "".join(lines).encode()


def sheets(members: dict[str, bytes]) -> dict[str, bytes]:
    """Each sheet that is not empty, by its title. A line of the CSV is a row of the sheet."""
    import openpyxl

    # openpyxl has no class of error for a bad file, and warns of styles and extensions.
    with as_damage("the workbook cannot be read", Exception):
        stream, has_formulas = _checked(members)
        load = partial(openpyxl.load_workbook, stream, read_only=True, keep_links=False)
        with warnings.catch_warnings(action="ignore"):
            return dict(_tables(load(data_only=True), load() if has_formulas else None))
