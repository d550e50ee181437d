"""The quick way from a stretch of an ISO 2709 file to master file records.

Both are a directory and then the fields, so the fields need not be taken apart. The directories of all the records are
read and checked together: a column of them is one large integer, with a lane of 16 bits for each field, so that one
addition does the work of a loop. A stretch that is in any way unusual gives None, and is left to the general way.
"""

import re
from functools import lru_cache
from itertools import accumulate, pairwise
from operator import itemgetter
from struct import pack, unpack

from isis import kernels
from isis.exchange.formats.iso.iso2709 import ENTRY, LEADER_SIZE, Shape
from isis.exchange.reader import Packed
from isis.exchange.writer import BYTES
from isis.marc import record as marc
from isis.storage.masterfile.records import Columns, RecordCodec

_VALUES = bytes.maketrans(b"0123456789", bytes(range(10)))
_STARTS_THAT_FIT = b"01234"
"""With one of these as the first digit of a start, its sum with a length stays within a lane."""
_CUT_TAGS = re.compile(rb"(?=(?:.{12})*?245)(?:(?:.{12})*?3000002.{5}){2}")
"""A directory with a field 245, and two fields 300 of one letter."""


@lru_cache(1024)
def leader_codes(middle: bytes, end: bytes) -> bytes | None:
    """From places 5 to 11 and 17 to 19 of a leader: the place and the byte of each of ABCD's fields. None for MARC."""
    leader = b"00000%s00000%s4500" % (middle, end)
    if marc.is_leader(leader):
        return None
    fields = marc.abcd_leader_fields(leader.decode(BYTES))
    return bytes(each for tag, code in fields for each in (tag - marc.LEADER, ord(code)))


def pack_compiled(shape: Shape, data: bytes, codec: RecordCodec, encoding: str | None = None) -> Packed | None:
    """`pack_stretch`, by the kernel if there is one. Records that may not be all in `encoding` count as unusual."""
    kernel, layout = kernels.module("iso"), codec.layout
    limits = codec.formats.shape, layout.granule, layout.max_record
    found = kernel and kernel.pack(data, shape, *limits, leader_codes, encoding)
    return Packed(*found) if found else None


def pack_stretch(shape: Shape, data: bytes, codec: RecordCodec) -> Packed | None:
    if not (parts := _parts(data, shape)):
        return None
    codes, directories, texts = parts
    directory, counts = b"".join(directories), [len(each) // ENTRY.size for each in directories]
    if not directory.isdigit() or directory[7 :: ENTRY.size].strip(_STARTS_THAT_FIT):
        return None
    if not (read := _read(directory.translate(_VALUES), counts)):
        return None
    (columns, lengths), mark = read, shape.field_end.encode(BYTES)
    firsts, ends = list(accumulate(counts, initial=0)), list(accumulate(lengths, initial=0))
    if list(itemgetter(*firsts)(ends)) != list(accumulate(map(len, texts), initial=0)):
        return None
    marked = b"".join([mark, *texts])
    if bytes(itemgetter(*ends)(marked)).strip(mark):
        return None
    bodies = [text.replace(mark, b"") for text in texts]
    if sum(map(len, bodies)) + len(ends) != len(marked):
        # The mark is in the data too.
        fields = [marked[start + 1 : end] for start, end in pairwise(ends)]
        bodies = [b"".join(fields[first:last]) for first, last in pairwise(firsts)]
    cut = [at for at, each in enumerate(directories) if _CUT_TAGS.match(each)] if b"3000002" in directory else []
    if any(codes):
        columns = _with_leader_fields(columns, counts, codes)
        counts = [count + len(own) // 2 for count, own in zip(counts, codes, strict=True)]
        bodies = [own[1::2] + body for body, own in zip(bodies, codes, strict=True)]
    tags = {columns.tags[first:last] for first, last in _spans(counts)}
    patterns = {unpack(f"<{len(each) // 2}H", each) for each in tags}
    records = codec.assemble_all(columns, counts, bodies) if all(map(all, patterns)) else None
    return Packed(records, patterns, cut) if records else None


def _spans(counts: list[int]) -> list[tuple[int, int]]:
    """Where each record's part of a column lies."""
    return list(pairwise(accumulate([2 * count for count in counts], initial=0)))


def _with_leader_fields(columns: Columns, counts: list[int], codes: list[bytes]) -> Columns:
    """Each has one byte, and they come before the other fields."""
    tags, positions, sizes = columns
    shifts = b"".join([bytes([len(own) // 2, 0]) * count for count, own in zip(counts, codes, strict=True)])
    shifted = (int.from_bytes(positions, "little") + int.from_bytes(shifts, "little")).to_bytes(len(shifts), "little")
    places = list(zip(map(_leader_columns, codes), _spans(counts), strict=True))
    return Columns(
        *(
            b"".join([own[at] + column[first:last] for own, (first, last) in places])
            for at, column in enumerate((tags, shifted, sizes))
        )
    )


@lru_cache(1024)
def _leader_columns(codes: bytes) -> Columns:
    count = len(codes) // 2
    return Columns(pack(f"<{count}H", *(marc.LEADER + place for place in codes[::2])), _rising(count), b"\1\0" * count)


def _parts(data: bytes, shape: Shape) -> tuple[list[bytes], list[bytes], list[bytes]] | None:
    """The `leader_codes` of each record, its directory, and its fields with their marks."""
    line_end, field_end, record_end = shape.line_end.encode(), ord(shape.field_end), ord(shape.record_end)
    flat = data.replace(line_end, b"") if line_end else data
    at, size, lines, width = 0, len(flat.rstrip(b"\x1a")), 0, shape.width or len(data)
    codes, directories, texts = [], [], []
    while at < size:
        digits = flat[at : at + 5] + flat[at + 12 : at + 17]
        own = leader_codes(flat[at + 5 : at + 12], flat[at + 17 : at + 20]) if size - at > LEADER_SIZE else None
        if own is None or not digits.isdigit():
            return None
        length, base = divmod(int(digits), 10**5)
        if not LEADER_SIZE + 1 < base < length <= size - at or base % ENTRY.size != 1:
            return None
        base, end = at + base, at + length
        if flat[base - 1] != field_end or flat[end - 1] != record_end:
            return None
        codes.append(own)
        directories.append(flat[at + LEADER_SIZE : base - 1])
        texts.append(flat[base : end - 1])
        at, lines = end, lines - (-length // width)
    return (codes, directories, texts) if texts and len(flat) + lines * len(line_end) == len(data) else None


def _read(directory: bytes, counts: list[int]) -> tuple[Columns, tuple[int, ...]] | None:
    """The master file's directories, and the fields' lengths with their marks, if each starts where the last ended."""
    total = sum(counts)
    tags, lengths, starts = _column(directory, 0, 3), _column(directory, 3, 4), _column(directory, 7, 5)
    marks_before, not_last = (int.from_bytes(b"".join(map(lanes, counts)), "little") for lanes in (_rising, _not_last))
    numbers = unpack(f"<{total}H", lengths.to_bytes(2 * total, "little"))
    if starts != ((starts + lengths) & not_last) << 16 or not all(numbers):
        return None
    columns = tags, starts - marks_before, lengths - int.from_bytes(b"\1\0" * total, "little")
    return Columns(*(column.to_bytes(2 * total, "little") for column in columns)), numbers


def _column(directory: bytes, first: int, digits: int) -> int:
    lanes, column = bytearray(len(directory) // ENTRY.size * 2), 0
    for place in range(first, first + digits):
        lanes[::2] = directory[place :: ENTRY.size]
        column = column * 10 + int.from_bytes(lanes, "little")
    return column


@lru_cache(512)
def _rising(count: int) -> bytes:
    return pack(f"<{count}H", *range(count))


@lru_cache(512)
def _not_last(count: int) -> bytes:
    return b"\xff\xff" * (count - 1) + bytes(2)
