"""Find the one text or array that a path means, through any compression, archive or workbook."""

import re
from collections.abc import Callable, Mapping

from numpy.lib.format import MAGIC_PREFIX as NPY_MAGIC

from analytic import limits
from analytic.errors import InvalidInput, shown
from analytic.readers.entries import Array
from analytic.readers.faults import LOAD_IT
from analytic.readers.files import archives, workbook
from analytic.readers.files.text import as_text
from analytic.readers.formats import matlab, numpy_files

#: The formats that only hold others, and that their first bytes always give away.
KINDS = ("npz", "mat", "xlsx", "zip")

_UNSUPPORTED = {
    rb"\x80[\x02-\x05]": "a pickle, which could run any code and is never opened",
    rb"\xd0\xcf\x11\xe0": "an xls or an encrypted workbook, which is not read",
    rb"\x89HDF|MATLAB 7\.3": "HDF5 or MATLAB 7.3, which is not read",
    rb"RD[XA][23]\n|X\n\0\0\0": "R's own format, which is not read",
    rb"PAR1\x15|ARROW1\0": "Parquet or Arrow, which is not read",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "packed by 7z, RAR or zstd, which is not read",
    rb"%PDF-\d|\x89PNG|\xff\xd8\xff": "a PDF or a picture",
}
_DOCUMENT = re.compile(
    r"(?:^|/)(?:\.|__MACOSX/|meta\.|(?:read.?me|licen[sc]e|citation|copying)[^/]*$)"
    r"|\.(?:md|html?|pdf|png|jpe?g|bib|docx?)$",
    re.I,
)

#: A member is ranked by this many bytes at its top, so that a large archive is ranked quickly.
_RANKED_BYTES = 2**14
#: Data seldom has three lower-case words in a row in more than this part of its lines.
_PROSE_LINES = 1 / 4

#: What a file holds in the end: a text or an array.
Content = str | Array
#: Says how much a text or an array looks like what is sought: 0, 1 or 2.
Rank = Callable[[Content], int]
Members = Mapping[str, bytes | Array]


def _members(data: bytes) -> tuple[str, Members] | None:
    """The kind of a container by its magic number, and the bytes or arrays it holds by name."""
    if data[257:265] in (b"ustar\x0000", b"ustar  \0"):
        return "tar", archives.tar_members(data)
    if matlab.is_mat(data):
        return "mat", matlab.variables(data)
    if data.startswith(NPY_MAGIC):
        return "npz", numpy_files.arrays({"": data})
    if not data.startswith((b"PK\3\4", b"PK\5\6")):
        return None
    members = archives.zip_members(data)
    if "[Content_Types].xml" in members:
        return "xlsx", workbook.sheets(members)
    if "mimetype" in members and "content.xml" in members:
        raise InvalidInput("this is an OpenDocument file, which is not read", LOAD_IT)
    if members and all(member.startswith(NPY_MAGIC) for member in members.values()):
        return "npz", numpy_files.arrays(members)
    return "zip", members


def _is_prose(text: str) -> bool:
    lines = [line for line in text.split("\n") if line.strip() and line[0] not in "#%"]
    worded = [line for line in lines if re.search(r"\b[a-z]{2,} [a-z]+ [a-z]{2,}\b", line)]
    tabular = len(lines) > 1 and any(all(mark in line for line in lines) for mark in ",;\t")
    return len(worded) > _PROSE_LINES * len(lines) and not tabular


def _rank(name: str, content: bytes | Array, rank: Rank) -> int:
    """As `rank` says from the top of a member, but -1 for a document."""
    if not isinstance(content, bytes):
        return rank(content)
    if _DOCUMENT.search(name):
        return -1
    try:
        text = as_text(content[:_RANKED_BYTES])
    except InvalidInput:
        return 2 if content.strip() else -1  # Packed or binary data may be the network too.
    return found if (found := rank(text)) > 1 or not _is_prose(text) else -1


def _listed(names: list[str]) -> str:
    return ", ".join(map(shown, names[:4])) + (f" and {len(names) - 4} more" * (len(names) > 4))


def _chosen(members: Members, inner: str, rank: Rank) -> tuple[str, list[str]]:
    """The member that the path names, or else the one that outranks the rest, with any note."""
    if not members:
        raise InvalidInput("the file holds no table or matrix", "give one that does")
    if inner:
        names = [name for name in members if f"{inner}/".startswith(f"{name}/")]
        if not names:
            raise InvalidInput(f"the file holds {_listed(list(members))}", "name one of these")
        return max(names, key=len), []
    ranks = {name: _rank(name, content, rank) for name, content in members.items()}
    top = max(ranks.values())
    best, *rivals = (name for name in members if ranks[name] == top)
    if rivals:
        raise InvalidInput(
            f"the file holds {_listed([best, *rivals])}",
            f"choose one by ending the path with {shown('/' + best, 80)} or the like",
        )
    others = [name for name in members if name != best and ranks[name] >= 0]
    return best, [f"read {shown(best)} and not {_listed(others)}"] * bool(others)


def find(path: str, rank: Rank, kind: str | None = None) -> tuple[Content, str, list[str]]:
    """Unpack a file down to one thing, give its name, and note what was passed over.

    `kind` is one of `KINDS` that must be met on the way.
    """
    content: bytes | Content
    (content, inner), name, notes = archives.opened(path), path, list[str]()
    for _ in range(limits.PACKING_LAYERS + 1):
        if not isinstance(content, bytes):
            break
        if (plain := archives.decompressed(content)) is not None:
            content = plain
            continue
        for magic, what in _UNSUPPORTED.items():
            if re.match(magic, content):
                raise InvalidInput(
                    f"this is {what}", f"if you trust it and it holds a graph, {LOAD_IT}"
                )
        if not (container := _members(content)):
            content = as_text(content)
            break
        kind = None if kind == container[0] else kind
        name, said = _chosen(container[1], inner, rank)
        content, inner, notes = container[1][name], inner[len(name) + 1 :], notes + said
    if isinstance(content, bytes):
        raise InvalidInput(
            f"the file is packed more than {limits.PACKING_LAYERS} times", "give the one inside"
        )
    if inner:
        raise InvalidInput(f"cannot open it ({shown(inner)} is in no archive)", "check the path")
    if kind:
        raise InvalidInput(f"this is no {kind} file", "leave out format= (--input-format)")
    return content, name, notes
