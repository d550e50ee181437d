"""Many terms with their postings in four byte strings, which pass quickly between processes and to the kernels."""

import sys
from array import array
from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO
from struct import pack
from typing import NamedTuple

from isis.storage.binary.disk import CHUNK

POSTING = 8


class Terms(NamedTuple):
    keys: bytes
    """End to end, without padding."""
    sizes: bytes
    """Of the keys: little-endian numbers of 16 bits."""
    counts: bytes
    """Of each key's postings: little-endian numbers of 32 bits."""
    postings: bytes
    """As the inverted file holds them."""

    @classmethod
    def of(cls, keys: Sequence[bytes], counts: Iterable[int], postings: bytes) -> "Terms":
        return cls(b"".join(keys), pack(f"<{len(keys)}H", *map(len, keys)), pack(f"<{len(keys)}I", *counts), postings)

    @property
    def weight(self) -> int:
        return sum(map(len, self))

    @property
    def first_key(self) -> bytes:
        return self.keys[: int.from_bytes(self.sizes[:2], "little")]

    @property
    def last_key(self) -> bytes:
        return self.keys[-int.from_bytes(self.sizes[-2:], "little") :]

    def key_list(self) -> Sequence[bytes]:
        return _cut(self.keys, _column("H", self.sizes))

    def count_list(self) -> "array[int]":
        return _column("I", self.counts)

    def postings_list(self) -> Sequence[bytes]:
        return _cut(self.postings, [POSTING * count for count in self.count_list()])

    def pairs(self) -> Iterator[tuple[bytes, bytes]]:
        return zip(self.key_list(), self.postings_list(), strict=True)


def _column(code: str, content: bytes) -> "array[int]":
    column = array(code, content)
    if sys.byteorder == "big":
        column.byteswap()
    return column


def _cut(data: bytes, sizes: Iterable[int]) -> list[bytes]:
    """Twice as quick as slicing."""
    return list(map(BytesIO(data).read, sizes))


def in_blocks(pairs: Iterable[tuple[bytes, bytes]], key_length: int) -> Iterator[Terms]:
    """From (term, stored postings) pairs, which must ascend by padded term. Terms with no postings are left out."""
    keys: list[bytes] = []
    parts: list[bytes] = []
    highest, size = b"", 0
    for term, data in pairs:
        if not data:
            continue
        key = term.rstrip(b" ")
        if not 0 < len(key) <= key_length or key.ljust(key_length) <= highest:
            raise ValueError(f"the term {key!r} is empty, too long or out of order")
        keys.append(key)
        parts.append(data)
        highest, size = key.ljust(key_length), size + len(data) + key_length
        if size > CHUNK:
            yield Terms.of(keys, [len(part) // POSTING for part in parts], b"".join(parts))
            keys, parts, size = [], [], 0
    if keys:
        yield Terms.of(keys, [len(part) // POSTING for part in parts], b"".join(parts))
