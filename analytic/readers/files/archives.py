"""Open files, decompress gzip, bzip2 and xz, and unpack zip and tar, within the limit on size."""

import bz2
import gzip
import io
import lzma
import os
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

from analytic.errors import InvalidInput
from analytic.readers.faults import as_damage, require_bytes, require_members

#: Each kind of compression by its magic number.
_OPENERS: dict[bytes, Callable[..., io.BufferedIOBase]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
_ERRORS = (
    *(OSError, EOFError, ValueError, OverflowError, RuntimeError, struct.error),
    *(zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError),
)
_BROKEN = "the archive cannot be unpacked"
#: Bytes are read in blocks of this size, so that a file past the limit is stopped soon after it.
_BLOCK_BYTES = 2**24


def _blocks(stream: IO[bytes] | io.BufferedIOBase) -> Iterator[bytes]:
    size = 0
    while block := stream.read(_BLOCK_BYTES):
        require_bytes(size := size + len(block))
        yield block


def opened(path: str) -> tuple[bytes, str]:
    """The bytes of the file that a path leads to or through, and the rest of the path."""
    try:
        file = next((p for p in Path(path).parents if p.is_file()), None)
        with open(file or path, "rb") as stream:
            require_bytes(os.fstat(stream.fileno()).st_size)
            data = b"".join(_blocks(stream))
    except InvalidInput:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InvalidInput(f"cannot open it ({cause})", "check the path") from None
    return data, Path(path).relative_to(file).as_posix() if file else ""


def decompressed(data: bytes) -> bytes | None:
    """The content of gzip, bzip2 or xz, and None for any other bytes."""
    for magic, opener in _OPENERS.items():
        if data.startswith(magic):
            with as_damage("the file cannot be unpacked", *_ERRORS):
                for _ in _blocks(opener(io.BytesIO(data))):  # Measure it before keeping any of it.
                    pass
                return opener(io.BytesIO(data)).read()
    return None


def zip_members(data: bytes) -> dict[str, bytes]:
    """The files in a zip archive, which together stay within the limit."""
    members = {}
    with as_damage(_BROKEN, *_ERRORS), zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
        require_members(len(entries))
        require_bytes(sum(entry.file_size for entry in entries))
        for entry in entries:
            # zipfile keeps to a stated size only for these two methods.
            bounded = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if entry.flag_bits & 1 or not bounded:
                raise InvalidInput(
                    "the archive is encrypted or packed by a rare method", "give the file inside it"
                )
            with archive.open(entry) as stream:
                members[entry.filename] = b"".join(_blocks(stream))
    return members


def tar_members(data: bytes) -> dict[str, bytes]:
    """The plain files in a tar archive. Nothing is written to disk, and no link is followed."""
    members, size = {}, 0
    with as_damage(_BROKEN, *_ERRORS), tarfile.open(None, "r:", io.BytesIO(data)) as archive:
        for count, entry in enumerate(archive, 1):
            require_members(count)
            require_bytes(size := size + abs(entry.size))
            if entry.isfile() and (stream := archive.extractfile(entry)):
                members[entry.name.removeprefix("./")] = stream.read()
    return members
