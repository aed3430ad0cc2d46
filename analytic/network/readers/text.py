"""Turn a file into plain text, whatever its packing, encoding and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import unicodedata
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any

from analytic import limits
from analytic.errors import InvalidInput

_PACKINGS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
_TAR = (b"ustar\x0000", b"ustar  \0")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_TYPOGRAPHY = {
    **dict.fromkeys("\ufeff\u200b\u200e\u200f", ""),
    **dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\x85\u2028\u2029", "\n"),
    **{chr(0xFEE0 + ord(narrow)): narrow for narrow in "0123456789."},  # full-width forms
}


def at_line(number: int, problem: str) -> InvalidInput:
    """The error for a fault in one line."""
    return InvalidInput(f"line {number}: {problem}")


def numbered_lines(text: str, first: int = 1) -> Iterator[tuple[int, str]]:
    """Each line with its number, split a block at a time to keep the memory small."""
    start = 0
    while start < len(text):
        stop = text.find("\n", start + 2**16)
        stop = len(text) if stop < 0 else stop
        lines = text[start:stop].split("\n")
        yield from enumerate(lines, first)
        start, first = stop + 1, first + len(lines)


def _require_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise InvalidInput(
            f"the file unpacks to more than the limit of {limits.FILE_BYTES:,} bytes; "
            "pass its edges to Network as an array"
        )


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    size = 0
    while block := stream.read(2**24):
        _require_size(size := size + len(block))
        yield block


def _unpacked(data: bytes) -> bytes:
    opener = next((opener for magic, opener in _PACKINGS.items() if data.startswith(magic)), None)
    if opener is None:
        return data
    try:
        for _ in _blocks(opener(io.BytesIO(data))):  # Measure it before keeping any of it.
            pass
        return opener(io.BytesIO(data)).read()
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InvalidInput(f"the packed file is damaged ({error}); fetch it again") from None


def _decoded(data: bytes) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) or data[257:265] in _TAR:
        raise InvalidInput("this is an archive or a workbook; unpack it, or save the sheet as CSV")
    encodings = [name for mark, name in _MARKS.items() if data.startswith(mark)][:1]
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if not encodings and abs(even - odd) > min(len(data), 4096) / 8:
        encodings = ["utf-16-be" if even > odd else "utf-16-le"]
    # Under any legacy code page distinct names stay distinct, and the graph needs no more.
    data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            return data.decode(encoding)
        except UnicodeError:
            continue
    if encodings:
        raise InvalidInput(f"the {encodings[0].upper()} text is damaged; save the file again")
    return data.decode("latin-1").replace("\x85", "\N{HORIZONTAL ELLIPSIS}")


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, with \\n for every line end."""
    try:
        with open(path, "rb") as stream:
            _require_size(os.fstat(stream.fileno()).st_size)
            data = b"".join(_blocks(stream))
    except InvalidInput:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InvalidInput(f"cannot open it ({cause}); check the path") from None
    text = _decoded(_unpacked(_unpacked(data)))  # Downloads are often packed twice.
    if not text.isascii():
        for old, new in _TYPOGRAPHY.items():
            text = text.replace(old, new)
        text = unicodedata.normalize("NFC", text)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if "\0" in text:
        number = text.count("\n", 0, text.index("\0")) + 1
        raise at_line(number, "this is binary data, not text; export the file as text")
    if not text or text.isspace():
        raise InvalidInput("the file is empty; give one with data")
    return text
