"""The sheets of an xlsx workbook as CSV, read by openpyxl once their XML is known to be safe."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from analytic import limits
from analytic.errors import InvalidInput, shown
from analytic.readers import xml_stream
from analytic.readers.faults import LOAD_IT, damaged, require_bytes
from analytic.readers.packing import require_members

_ROWS = 2**20  # in a sheet, by the format's own rule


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


def _cell(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    text = "" if value is None else " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if re.search(r'[ ,;|"{]', text) else text


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # The stated size is often wrong.
    return sheet.iter_rows(values_only=True)


def _tables(values: Any, formulas: Any) -> Iterator[tuple[str, list[list[str]]]]:
    cells = size = 0
    require_members(len(values.worksheets))
    for index, sheet in enumerate(values.worksheets):
        table, sources = [], formulas and _rows(formulas.worksheets[index])
        for row in _rows(sheet):
            limits.require_at_most(
                cells := cells + len(row) + 1, limits.WORKBOOK_CELLS, "the count of cells", LOAD_IT
            )
            if sources:  # A formula that was never calculated must not pass for an empty cell.
                pairs = zip(row, next(sources), strict=True)
                row = tuple(
                    "#N/A" if v is None and f and '""' not in str(f) else v for v, f in pairs
                )
            texts = list(map(_cell, row))
            require_bytes(size := size + sum(map(len, texts)))
            while texts and not texts[-1]:
                texts.pop()
            table.append(texts)
        width = max(map(len, table), default=0)
        limits.require_at_most(
            width * len(table), limits.WORKBOOK_CELLS, "the count of cells", LOAD_IT
        )
        if width:
            yield sheet.title, [row + [""] * (width - len(row)) for row in table]


def sheets(members: dict[str, bytes]) -> dict[str, bytes]:
    """Each sheet that is not empty, by its title. A line of the CSV is a row of the sheet."""
    import openpyxl

    try:
        stream, has_formulas = _checked(members)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions
            options = {"read_only": True, "keep_links": False}
            values = openpyxl.load_workbook(stream, data_only=True, **options)
            formulas = has_formulas and openpyxl.load_workbook(stream, **options)
            return {
                title: "".join(",".join(row) + "\n" for row in table).encode()
                for title, table in _tables(values, formulas)
            }
    except InvalidInput:
        raise
    except Exception as error:  # openpyxl has no class of error for a bad file.
        raise damaged(0, f"the workbook cannot be read ({shown(error, 60)})") from None
