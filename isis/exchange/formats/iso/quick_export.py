"""The quick way from a master file record to an ISO 2709 one.

Both are a directory and then the fields, so one pass over the directory is enough, where the general way takes two.
A record that is in any way unusual gives None, and is left to the general way.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache

from isis.exchange.formats.iso.iso2709 import LEADER_SIZE, MAX_FIELD, MAX_TAG, Shape, folder
from isis.exchange.writer import BYTES, Builder
from isis.marc import record as marc
from isis.marc import unimarc

_LONGEST = 10_000
_Fields = list[tuple[int, bytes]]


@cache
def _digits(width: int, first: int, last: int) -> list[bytes]:
    return [b"%0*d" % (width, number) for number in range(first, last + 1)]


def make_builder(shape: Shape, coding: str = " ", leave_out: Callable[[int], None] | None = None) -> Builder:
    """`coding` is for place 9 of a MARC leader. `leave_out` is told of each tag that the file has no room for."""
    tags, sizes, starts = _digits(3, 0, MAX_TAG), _digits(4, 1, MAX_FIELD + 1), _digits(5, 0, _LONGEST)
    plain = shape.leader.encode(BYTES)
    join_fields, record_end = shape.field_end.encode(BYTES).join, shape.record_end.encode(BYTES)
    fold = folder(shape)

    def build(body: bytes, entries: Sequence[int]) -> bytes | None:
        start, parts, numbers = 0, [b""], iter(entries)
        head, high = [b""], []
        try:
            for tag, position, size in zip(numbers, numbers, numbers):  # noqa: B905 (the keyword is slow)
                if tag > MAX_TAG:
                    high.append((tag, body[position : position + size]))
                    if position + size > len(body):
                        return None
                    continue
                head += tags[tag], sizes[size], starts[start]
                parts.append(body[position : position + size])
                start += size + 1
            base = LEADER_SIZE + 4 * (len(head) - 1) + 1
            length, address = starts[base + start + 1], starts[base]
        except IndexError:
            return None
        leader, left_out = plain, None
        if high:
            own, left_out = _leader(high)
            if left_out is None or (left_out and not leave_out):
                return None
            if own and own[9] != ord(coding) and _declares_charset(entries[::3], parts[1:], high):
                own[9] = ord(coding)
            leader = bytes(own) or plain
        head[0] = length + leader[5:12] + address + leader[17:]
        parts[0] = b"".join(head)
        parts.append(record_end)
        record = join_fields(parts)
        if len(record) != base + start + 1:
            return None
        if left_out and leave_out:
            for tag in left_out:
                leave_out(tag)
        return fold(record)

    return build


def _leader(high: _Fields) -> tuple[bytearray, list[int] | None]:
    """From the fields above 999: the MARC leader, if any, and the tags that have no place; None if one is lettered."""
    leader, rest = bytearray(), []
    for field in high:
        if len(field[1]) <= len("&#255;") and (code := _code(field)):
            leader = leader or bytearray(marc.DEFAULT_LEADER, BYTES)
            leader[field[0] - marc.LEADER] = ord(code)
        elif field[0] == marc.LETTERED:
            return leader, None
        else:
            rest.append(field[0])
    return leader, [tag for tag in rest if tag not in (marc.CHARSET, marc.ORIGINAL)] if leader else rest


@lru_cache(1024)
def _code(field: tuple[int, bytes]) -> str | None:
    return marc.leader_code(field[0], field[1].decode(BYTES))


def _declares_charset(tags: Sequence[int], texts: list[bytes], high: _Fields) -> bool:
    """Whether it is MARC 21, and not all ASCII."""
    if b"".join(texts).isascii() and all(text.isascii() for __, text in high):
        return False
    fields = dict(zip([tag for tag in tags if tag <= MAX_TAG], texts, strict=True))
    telling = [(str(tag), fields[tag].decode(BYTES)) for tag in (100, 200, 245) if tag in fields]
    return not unimarc.is_unimarc([(tag, marc.from_isis(tag, text) if tag == "100" else "") for tag, text in telling])
