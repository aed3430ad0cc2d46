"""Turn bytes into plain text, whatever their encoding and line ends."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain

from analytic.errors import InvalidInput
from analytic.readers.faults import LOAD_IT, at_line, damaged

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ESCAPED_AS_CP1252 = {
    0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)
}
_TYPOGRAPHY = {
    **dict.fromkeys("\ufeff\u200b\u200e\u200f", ""),
    **dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\x85\u2028\u2029", "\n"),
    **{chr(0xFEE0 + ord(narrow)): narrow for narrow in "0123456789."},  # full-width forms
}
#: This many characters are split into lines at a time.
BLOCK_SIZE = 2**16
#: UTF-16 without a byte order mark shows in this many bytes, as zeros at every other place.
_PROBE_BYTES = 4096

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


def _decoded(data: bytes) -> str:
    encodings = [name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)][:1]
    even, odd = data[0:_PROBE_BYTES:2].count(0), data[1:_PROBE_BYTES:2].count(0)
    if not encodings and abs(even - odd) > min(len(data), _PROBE_BYTES) / 8:
        encodings = ["utf-16-be" if even > odd else "utf-16-le"]
    # Under any legacy code page distinct names stay distinct, and the graph needs no more.
    data = data.removeprefix(codecs.BOM_UTF8)
    if encodings:
        try:
            return data.decode(encodings[0])
        except UnicodeError:
            problem = f"this is neither {encodings[0].upper()} text nor a known binary format"
            raise damaged(0, problem) from None
    try:
        return data.decode()
    except UnicodeError:
        strays = len(data) - len((valid := data.decode(errors="ignore")).encode())
    if strays < len(valid) - len(valid.encode("ascii", "ignore")):  # UTF-8, edited elsewhere
        return data.decode(errors="surrogateescape").translate(_ESCAPED_AS_CP1252)
    try:
        return data.decode("cp1252")
    except UnicodeError:
        return data.decode("latin-1").replace("\x85", "\N{HORIZONTAL ELLIPSIS}")


def as_text(data: bytes) -> str:
    """The text of a file, with \\n for every line end."""
    text = _decoded(data)
    if not text.isascii():
        for old, new in _TYPOGRAPHY.items():
            text = text.replace(old, new)
        text = unicodedata.normalize("NFC", text)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if "\0" in text:
        number = text.count("\n", 0, text.index("\0")) + 1
        raise at_line(number, f"this is binary data of no known format; {LOAD_IT}")
    if not text or text.isspace():
        raise InvalidInput("the file is empty; give one with data")
    return text
