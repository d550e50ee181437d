"""Straight between the bytes of an ISO 2709 record and those of a master file record, for large plain transfers.

Both are a directory and then the fields, so one pass over the directory is enough, where the general way takes two.
Each function gives None for a record that is in any way unusual, and leaves that one to the general way.
"""

from collections.abc import Sequence
from functools import cache
from struct import Struct

from isis.exchange.iso2709 import ENTRY, LEADER_SIZE, MAX_FIELD, MAX_TAG, Shape, fold
from isis.exchange.source import Flattener
from isis.exchange.writer import BYTES, Builder

_LONGEST = 10_000
_MAX_HEADS = 100_000
# Numbers are quicker to make and look up than bytes: tag, length and the start's first digit, then its other four.
_AS_NUMBERS = Struct("<QI")


@cache
def _digits(width: int, first: int, last: int) -> list[bytes]:
    return [b"%0*d" % (width, number) for number in range(first, last + 1)]


def make_flattener() -> Flattener:
    starts = [int.from_bytes(digits, "little") for digits in _digits(4, 0, _LONGEST - 1)]
    heads: dict[int, tuple[int, int]] = {}
    read_entries = _AS_NUMBERS.iter_unpack

    def learn(head: int) -> tuple[int, int]:
        digits = head.to_bytes(8, "little")
        if not (digits.isdigit() and digits.endswith(b"0") and int(digits[3:7])):
            raise LookupError(digits)
        if len(heads) > _MAX_HEADS:
            heads.clear()
        return heads.setdefault(head, (int(digits[:3]), int(digits[3:7]) - 1))

    def flatten(record: object) -> tuple[list[int], bytes] | None:
        entries: list[int] = []
        position = start = 0
        if not isinstance(record, bytes) or not record[:17].isdigit():  # a leader with letters may be MARC's
            return None
        if not LEADER_SIZE < (base := int(record[12:17])) < len(record) or base % ENTRY.size != 1:
            return None
        mark, data = record[base - 1], record[base:-1]
        try:
            for head, given_start in read_entries(record[LEADER_SIZE : base - 1]):
                tag, size = heads.get(head) or learn(head)
                if given_start != starts[start] or data[start + size] != mark:
                    return None
                entries += tag, position, size
                position += size
                start += size + 1
        except LookupError:
            return None
        body = data.replace(record[base - 1 : base], b"")
        return (entries, body) if len(body) == position and len(data) == start else None

    return flatten


def make_builder(shape: Shape) -> Builder:
    tags, sizes, starts = _digits(3, 0, MAX_TAG), _digits(4, 1, MAX_FIELD + 1), _digits(5, 0, _LONGEST)
    middle, end = shape.leader[5:12].encode(BYTES), shape.leader[17:].encode(BYTES)
    join_fields, record_end = shape.field_end.encode(BYTES).join, shape.record_end.encode(BYTES)

    def build(body: bytes, entries: Sequence[int]) -> bytes | None:
        base = LEADER_SIZE + 4 * len(entries) + 1
        start, parts, numbers = 0, [b""], iter(entries)
        try:
            head = [b"", middle, starts[base], end]
            for tag, position, size in zip(numbers, numbers, numbers):  # noqa: B905 (the keyword is slow)
                head += tags[tag], sizes[size], starts[start]
                parts.append(body[position : position + size])
                start += size + 1
            head[0] = starts[base + start + 1]
        except IndexError:
            return None
        parts[0] = b"".join(head)
        parts.append(record_end)
        record = join_fields(parts)
        return fold(record, shape) if len(record) == base + start + 1 else None

    return build
