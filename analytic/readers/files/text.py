"""Turn bytes into plain text, whatever their encoding and line ends."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import chain
from math import inf

from charset_normalizer import from_bytes

from analytic.errors import InvalidInput
from analytic.readers.faults import LOAD_IT, at_line

#: The first that fits is taken.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
_TYPOGRAPHY = {
    **dict.fromkeys("\ufeff\u200b\u200e\u200f", ""),
    **dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\x85\u2028\u2029", "\n"),
    **{chr(0xFEE0 + ord(narrow)): narrow for narrow in "0123456789."},  # full-width forms
}
#: This many characters are split into lines at a time.
BLOCK_SIZE = 2**16

#: A count or an index: short enough to convert at once, and long enough to pass any limit.
is_count = re.compile(r"[0-9]{1,30}").fullmatch


def blocks(text: str) -> Iterator[str]:
    """Runs of whole lines, so that splitting them takes little memory."""
    start = 0
    while start < len(text):
        stop = text.find("\n", start + BLOCK_SIZE)
        stop = len(text) if stop < 0 else stop
        yield text[start:stop]
        start = stop + 1


def numbered_lines(text: str, first: int = 1) -> Iterator[tuple[int, str]]:
    """Each line with its number."""
    return enumerate(chain.from_iterable(block.split("\n") for block in blocks(text)), first)


def as_text(data: bytes) -> str:
    """The text of a file, with \\n for every line end."""
    # A table is no prose, so its mix of characters neither rejects a reading nor ranks it.
    found = from_bytes(data, cp_isolation=_ENCODINGS, threshold=inf, preemptive_behaviour=False)
    if not found:
        raise InvalidInput("this is no known format, nor text in UTF-8 or Windows-1252", LOAD_IT)
    text = str(min(found, key=lambda match: _ENCODINGS.index(match.encoding)))
    if not text.isascii():
        for old, new in _TYPOGRAPHY.items():
            text = text.replace(old, new)
        text = unicodedata.normalize("NFC", text)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if "\0" in text:
        number = text.count("\n", 0, text.index("\0")) + 1
        problem = "this is binary data of no known format, or UTF-16 without a byte order mark"
        raise at_line(number, problem, f"save it as UTF-8, or {LOAD_IT}")
    if not text or text.isspace():
        raise InvalidInput("the file is empty", "give one with data")
    return text
