"""The ISO 2709 record: a leader of 24 bytes, a directory of 12 bytes a field (tag, length, start), and the fields.

Micro CDS/ISIS ends fields and records with `#` and folds each record into lines of 80 bytes; the standard form has
the codes 1E and 1D and no lines. Records are cut by their lengths, never by their marks, so a `#` or a line end in
the data, or a character that straddles two lines, does no harm.
"""

import codecs
import re
import struct
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import BinaryIO, NamedTuple

from isis.errors import InputError, LimitError
from isis.exchange.writer import BYTES
from isis.language import _

LEADER_SIZE = 24
MAX_TAG = 999
MAX_FIELD = 9998
MAX_RECORD = 99999
ISIS_LEADER = "000000000000000000004500"
ENTRY = struct.Struct("3s4s5s")
STRETCH = 2**19
_BLOCK = 2**20
_LONGEST_FOLDED = 2 * MAX_RECORD
_USUALLY_ENOUGH = 2**13
_FILLER = re.compile(rb"[\r\n\x1a\0 \t]+")
_NEXT_LEADER = re.compile(rb"(?<=[\r\n\x1d#])\d{5}[ -~]{7}\d{5}[ -~]{3}45")
_MARC_LEADER = re.compile(rb"\d{5}[a-z ]{3}[ -~]{2}22\d{5}[ -~]{3}45[0 ]{2}[0-9A-Z]{3}\d{9}")
_LONGEST_BROKEN = 2**22
_LINE_END = re.compile(rb"\r\n|\r|\n")
_SHORTEST_LINE = 40


@dataclass(frozen=True, slots=True)
class Shape:
    field_end: str = "#"
    record_end: str = "#"
    width: int = 80
    """Of a line; 0 if records are not folded."""
    line_end: str = "\r\n"
    """After each line, or with no folding after each record."""
    file_end: str = ""
    leader: str = ISIS_LEADER
    """Of a record that is not MARC."""


ISIS = Shape()
STANDARD = Shape("\x1e", "\x1d", 0, "")


class Broken(NamedTuple):
    """A stretch of a file that is no record."""

    data: bytes
    cause: str


def cut(file: BinaryIO, shape: Shape) -> Iterator[tuple[int, bytes | Broken]]:
    """The offset and the unfolded bytes of each record. After a broken one it looks for the next leader."""
    passed, more, buffer = file.tell(), True, file.read(_BLOCK)
    at = len(codecs.BOM_UTF8) if buffer.startswith(codecs.BOM_UTF8) else 0
    width, ends = shape.width or ISIS.width, b"#\x1d" + shape.record_end.encode(BYTES)
    line_end = shape.line_end.encode()
    while True:
        # The usual case first.
        size, last = len(buffer), len(buffer) - _LONGEST_FOLDED * more
        while at < last and shape.width and (digits := buffer[at : at + 5]).isdigit():
            length = int(digits)
            end = at + length - len(line_end) * (-length // width)
            record = buffer[at:end].replace(line_end, b"")
            if len(record) != length or length <= LEADER_SIZE or record[-1] not in ends or end > size:
                break
            yield passed + at, record
            at = end
        at = filler.end() if (filler := _FILLER.match(buffer, at)) else at
        if more and len(buffer) - at < _LONGEST_FOLDED:
            block = file.read(_BLOCK)
            buffer, passed, at, more = buffer[at:] + block, passed + at, 0, bool(block)
            continue
        if at == len(buffer):
            return
        record, end = _record_at(buffer, at, width, ends)
        if record:
            yield passed + at, record
        elif (end := _end_of_broken(buffer, at)) == len(buffer) and more and end - at < _LONGEST_BROKEN:
            block = file.read(_BLOCK)
            buffer, passed, end, more = buffer[at:] + block, passed + at, 0, bool(block)
        else:
            yield passed + at, Broken(buffer[at:end], _why_broken(buffer[at:end], end == len(buffer) and not more))
        at = end


def _end_of_broken(buffer: bytes, at: int) -> int:
    """After the standard's end of record, or where another leader starts, whichever comes first."""
    end = buffer.find(b"\x1e\x1d", at) + 2
    end = end if end > at + 1 else len(buffer)
    for leader in _NEXT_LEADER, _MARC_LEADER:
        if found := leader.search(buffer, at + LEADER_SIZE // 2 if leader is _MARC_LEADER else at + 1, end):
            end = found.start()
    return end


def stretches(file: BinaryIO, size: int) -> list[range]:
    """Parts of the file that seem to start at a leader. One that does not leaves a broken record in the part before."""
    starts = [0]
    while (at := starts[-1] + STRETCH) < size:
        file.seek(at)
        near = file.read(_USUALLY_ENOUGH)
        if not (found := _NEXT_LEADER.search(near) or _NEXT_LEADER.search(near + file.read(_LONGEST_FOLDED))):
            return [range(*ends) for ends in pairwise(starts)]
        starts.append(at + found.start())
    return [range(*ends) for ends in pairwise([*starts, size])]


def _record_at(buffer: bytes, at: int, width: int, ends: bytes) -> tuple[bytes, int]:
    """The record, which must close with one of `ends`, and where it stops. Empty if there is none."""
    digits = buffer[at : at + 5]
    if not digits.isdigit() or (length := int(digits)) < LEADER_SIZE + 2:
        return b"", at
    after = buffer[at + width : at + width + 2]
    if length > width and after and after[0] in b"\r\n":
        size, folds = 2 if after == b"\r\n" else 1, (length - 1) // width
        end = at + length + size * folds
        lines = bytearray(buffer[at:end])
        if end <= len(buffer) and lines[-1] in ends and lines[width :: width + size] == after[:1] * folds:
            if size == 2:
                del lines[width :: width + 2]
            del lines[width :: width + 1]
            return bytes(lines), end
    end = at + length
    closed = end <= len(buffer) and buffer[end - 1] in ends and buffer[end : end + 1] != b"#"
    return (buffer[at:end], end) if closed else (b"", at)


def _why_broken(data: bytes, last: bool) -> str:
    if not data[:5].isdigit():
        return _(
            "a record must start with its length in five digits, not with '{data}'",
            data=data[:12].decode("ascii", "replace"),
        )
    length, found = int(data[:5]), data.rstrip(b"\x1a").translate(None, b"\r\n")
    if last and len(found) < length:
        return _("the file ends after {count:,} of the record's {length:,} bytes", count=len(found), length=length)
    if len(found) == length:
        return _("its lines are not all of one length, or it lacks its end mark")
    if len(found.decode("utf-8", "replace")) == length:
        return _("its lengths count characters, not bytes, as if the file was converted to UTF-8; import the original")
    return _(
        "its leader says {length:,} bytes, but there are {count:,}; an editor may have changed the file",
        length=length,
        count=len(found),
    )


def sniff(head: bytes) -> Shape:
    """The shape of the first record that is long enough to show it. If none can be read, the marks tell."""
    head = head.removeprefix(codecs.BOM_UTF8).lstrip()
    shape, at = STANDARD if b"\x1e" in head else ISIS, 0
    if not _shape_at(head, at) and (second := _NEXT_LEADER.search(head)):
        at = second.start()
    while found := _shape_at(head, at):
        shape, end = found
        if shape.width or end - at > ISIS.width:
            return shape
        shape = replace(shape, width=ISIS.width if shape.line_end and shape.field_end == ISIS.field_end else 0)
        at = end + len(shape.line_end)
    return shape


def _shape_at(head: bytes, at: int) -> tuple[Shape, int] | None:
    first_break = _LINE_END.search(head, at + _SHORTEST_LINE)
    for width in ISIS.width, first_break.start() - at if first_break else MAX_RECORD, MAX_RECORD:
        record, end = _record_at(head, at, width, bytes(range(256)))
        try:
            split(record)
        except InputError:
            continue
        if record[-1:].isalnum():  # its end mark is missing, and this is the next record
            continue
        is_folded = end - at > len(record)
        after = _LINE_END.match(head, at + width if is_folded else end)
        leader = (b"00000%s00000%s" % (record[5:12], record[17:LEADER_SIZE])).decode(BYTES)
        marks = chr(record[int(record[12:17]) - 1]), chr(record[-1])
        return Shape(*marks, width if is_folded else 0, after[0].decode() if after else "", leader=leader), end
    return None


def split(record: bytes) -> list[tuple[str, bytes]]:
    """The tag and the data of each field, in the order of the directory."""
    base = int(record[12:17]) if record[12:17].isdigit() else 0
    if not LEADER_SIZE < base < len(record) or (base - LEADER_SIZE - 1) % ENTRY.size:
        raise InputError(_("the leader's base address does not point to the end of a directory of 12-byte entries"))
    mark, used = record[base - 1], base + 1
    fields: list[tuple[str, bytes]] = []
    for tag, length, start in ENTRY.iter_unpack(record[LEADER_SIZE : base - 1]):
        size, first = (int(length), base + int(start)) if length.isdigit() and start.isdigit() else (0, 0)
        name, end = tag.decode("ascii", "replace"), first + size - 1
        if not size or end >= len(record) or record[end] != mark or not tag.isascii():
            raise InputError(
                _(
                    "field {name} does not end where entry {count} of the directory says",
                    name=name,
                    count=len(fields) + 1,
                )
            )
        used += size
        fields.append((name, record[first:end]))
    if used != len(record):
        raise InputError(
            _("the directory accounts for {used:,} of the record's {count:,} bytes", used=used, count=len(record))
        )
    return fields


def join(leader: str, fields: Iterable[tuple[str, str]], shape: Shape) -> bytes:
    """A record from a leader and (tag, data) pairs, all decoded as BYTES. The leader's numbers are filled in."""
    start, data = 0, []
    directory: list[str | int] = []
    for tag, text in fields:
        if (size := len(text) + 1) > MAX_FIELD + 1:
            raise LimitError(
                _(
                    "field {tag} has {count:,} bytes, and ISO 2709 allows {max_field:,}",
                    tag=tag,
                    count=len(text),
                    max_field=MAX_FIELD,
                )
            )
        directory += tag, size, start
        data.append(text)
        start += size
    base = LEADER_SIZE + ENTRY.size * len(data) + 1
    length = base + start + 1
    if length > MAX_RECORD:
        raise LimitError(
            _(
                "it would have {length:,} bytes, and ISO 2709 allows {max_record:,}",
                length=length,
                max_record=MAX_RECORD,
            )
        )
    head = f"{length:05}{leader[5:12]}{base:05}{leader[17:]}{'%s%04d%05d' * len(data) % tuple(directory)}"
    return fold(shape.field_end.join([head, *data, shape.record_end]).encode(BYTES), shape)


def fold(record: bytes, shape: Shape) -> bytes:
    return folder(shape)(record)


@lru_cache(maxsize=8)
def folder(shape: Shape) -> Callable[[bytes], bytes]:
    """The function that cuts a record into lines."""
    width, line_end = shape.width, shape.line_end.encode()

    @lru_cache(maxsize=4096)
    def lines(length: int) -> struct.Struct:
        full = (length - 1) // width
        return struct.Struct(f"{width}s" * full + f"{length - full * width}s0s")

    if not width:
        return lambda record: record + line_end
    return lambda record: line_end.join(lines(len(record)).unpack(record))
