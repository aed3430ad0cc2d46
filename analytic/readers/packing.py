"""Open files and unpack gzip, bzip2, xz, zip and tar, within the limit on size."""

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
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from analytic import limits
from analytic.errors import InvalidInput, shown
from analytic.readers.faults import damaged, require_bytes

_PACKINGS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
_FAULTS = (OSError, EOFError, ValueError, OverflowError, RuntimeError, struct.error, zlib.error)


@contextmanager
def _unpacking(what: str) -> Iterator[None]:
    try:
        yield
    except InvalidInput:
        raise
    except (*_FAULTS, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError) as error:
        raise damaged(0, f"the {what} cannot be unpacked ({shown(error, 60)})") from None


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    size = 0
    while block := stream.read(2**24):
        require_bytes(size := size + len(block))
        yield block


def require_members(count: int) -> None:
    """Refuse a container of too many things."""
    if count > limits.ARCHIVE_MEMBERS:
        raise InvalidInput(
            f"the file has more parts than the limit of {limits.ARCHIVE_MEMBERS:,}; "
            "give the network by itself"
        )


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
        raise InvalidInput(f"cannot open it ({cause}); check the path") from None
    return data, Path(path).relative_to(file).as_posix() if file else ""


def is_compressed(data: bytes) -> bool:
    """Whether the bytes are gzip, bzip2 or xz."""
    return data.startswith(tuple(_PACKINGS))


def decompressed(data: bytes) -> bytes:
    """The content of bytes that are `is_compressed`."""
    opener = next(opener for magic, opener in _PACKINGS.items() if data.startswith(magic))
    with _unpacking("file"):
        for _ in _blocks(opener(io.BytesIO(data))):  # Measure it before keeping any of it.
            pass
        return opener(io.BytesIO(data)).read()


def is_zip(data: bytes) -> bool:
    """Whether the bytes begin as a zip archive does, and so as xlsx and npz do."""
    return data.startswith((b"PK\3\4", b"PK\5\6"))


def is_tar(data: bytes) -> bool:
    """Whether the bytes begin as a tar archive does."""
    return data[257:265] in (b"ustar\x0000", b"ustar  \0")


def zip_members(data: bytes) -> dict[str, bytes]:
    """The files in a zip archive, which together stay within the limit."""
    members = {}
    with _unpacking("archive"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
        require_members(len(entries))
        require_bytes(sum(entry.file_size for entry in entries))
        for entry in entries:
            # zipfile keeps to a stated size only for these two methods.
            bounded = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if entry.flag_bits & 1 or not bounded:
                raise InvalidInput(
                    "the archive is encrypted or packed by a rare method; give the file inside it"
                )
            with archive.open(entry) as stream:
                members[entry.filename] = b"".join(_blocks(stream))
    return members


def tar_members(data: bytes) -> dict[str, bytes]:
    """The plain files in a tar archive. Nothing is written to disk, and no link is followed."""
    members, size = {}, 0
    with _unpacking("archive"), tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        for count, entry in enumerate(archive, 1):
            require_members(count)
            require_bytes(size := size + abs(entry.size))
            if entry.isfile() and (stream := archive.extractfile(entry)):
                members[entry.name.removeprefix("./")] = stream.read()
    return members
