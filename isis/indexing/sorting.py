"""Bring the postings of a whole database into dictionary order, in bounded memory.

Each range of MFNs gives a run: its terms, sorted and cut into small blocks. When memory is full, blocks go to disk.
The dictionary is then cut into ranges of keys, and each is merged from the blocks that reach into it.
"""

import marshal
import tempfile
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from itertools import accumulate, chain, pairwise
from operator import sub
from pathlib import Path
from typing import IO, NamedTuple

from isis import kernels
from isis.parallel import ordered_map
from isis.storage.index.postings import as_stored, numbers
from isis.storage.index.terms import POSTING, Terms

MEMORY = 16 * 2**20
BLOCK_BYTES = 2**15
RANGE_BYTES = 2**21
_PLAIN_SHARE = 4
"""Plain Python needs ten times a range's bytes to merge it, so its blocks and ranges are so many times smaller."""
_MERGING_WORKERS = 2
"""More would only wait for the one process that writes."""
_LONGEST_KEY = 512
_AT_ONCE = 1024
"""So many terms stay in the processor's cache through the passes over them."""
_MERGED_BLOCKS = 8
"""A merged block is so many times as large as one of a run."""

Run = list[Terms]
_Range = tuple[list[Terms], bytes | None, bytes | None, int, bool]


def _padded(key: bytes) -> bytes:
    return key.ljust(_LONGEST_KEY)


def _has_controls(keys: bytes) -> bool:
    """Padding changes the order only of keys with control codes."""
    return len(keys.translate(None, bytes(range(32)))) < len(keys)


def _cut(keys: Sequence[bytes], counts: Sequence[int], postings: bytes, block_bytes: int) -> list[Terms]:
    """Blocks that end with the first term to make them full."""
    sizes, totals = list(accumulate(map(len, keys), initial=0)), list(accumulate(counts, initial=0))

    def weight(at: int) -> int:
        return sizes[at] + POSTING * totals[at]

    blocks, first = [], 0
    while first < len(keys):
        last = bisect_left(range(len(keys)), weight(first) + block_bytes, first + 1, key=weight)
        own = postings[POSTING * totals[first] : POSTING * totals[last]]
        blocks.append(Terms.of(keys[first:last], counts[first:last], own))
        first = last
    return blocks


def sorted_run(postings: Mapping[bytes, "array[int]"]) -> Run:
    keys = sorted(postings, key=_padded if _has_controls(b"".join(postings)) else None)
    run: Run = []
    for start in range(0, len(keys), _AT_ONCE):
        some = keys[start : start + _AT_ONCE]
        lists = list(map(postings.__getitem__, some))
        # Swapping the bytes of numbers is its own inverse.
        run += _cut(some, list(map(len, lists)), numbers(b"".join(lists)).tobytes(), BLOCK_BYTES // _PLAIN_SHARE)
    return run


def merged_run(blocks: list[Terms]) -> Run:
    """One run from terms in any order."""
    return kernels.instead_of(merge, "merging")(blocks, None, None, BLOCK_BYTES, False)


def merge(blocks: list[Terms], low: bytes | None, high: bytes | None, block_bytes: int, in_order: bool) -> list[Terms]:
    """The keys above `low` and up to `high`, each once. With `in_order`, a key's postings need only be joined."""
    keys = list(chain.from_iterable(block.key_list() for block in blocks))
    parts = list(chain.from_iterable(block.postings_list() for block in blocks))
    sortable = list(map(_padded, keys)) if any(_has_controls(block.keys) for block in blocks) else keys
    order = sorted(range(len(keys)), key=sortable.__getitem__)
    first = 0 if low is None else bisect_right(order, _padded(low), key=lambda at: _padded(keys[at]))
    last = None if high is None else bisect_right(order, _padded(high), key=lambda at: _padded(keys[at]))
    order = order[first:last]
    parts = list(map(parts.__getitem__, order))
    # Of equal keys the dictionary keeps the last end.
    ends = dict(zip(map(keys.__getitem__, order), accumulate(map(len, parts)), strict=True))
    bounds, postings = [0, *ends.values()], b"".join(parts)
    if not in_order:
        postings = b"".join(as_stored(sorted(numbers(postings[start:end]))) for start, end in pairwise(bounds))
    return _cut(list(ends), [size // POSTING for size in map(sub, bounds[1:], bounds)], postings, block_bytes)


def _merger() -> Callable[[_Range], list[Terms]]:
    merging = kernels.instead_of(merge, "merging")
    return lambda task: merging(*task)


class _Held(NamedTuple):
    first_key: bytes
    last_key: bytes
    weight: int
    content: Terms | tuple[int, int]
    """The block, or its offset and size in the work file."""


class Sorter(ExitStack):
    """The work file is a nameless one in `folder`, since the system's temporary folder may itself be memory."""

    def __init__(self, key_length: int, folder: Path | None, *, in_order: bool = True) -> None:
        """`in_order` says that each run has higher MFNs than the one before."""
        super().__init__()
        self._key_length, self._folder, self._in_order = key_length, folder, in_order
        self._runs: list[list[_Held]] = []
        self._weight = 0
        self._file: IO[bytes] | None = None

    def add(self, run: Run) -> None:
        length = self._key_length
        self._runs.append(
            [
                _Held(each.first_key.ljust(length), each.last_key.ljust(length), each.weight, self._kept(each))
                for each in run
            ]
        )

    def blocks(self) -> Generator[Terms, None, None]:
        """Every key once, in the order of the keys padded with blanks."""
        # The kernel merges more quickly than blocks pass between processes.
        if kernels.module("merging"):
            yield from chain.from_iterable(map(_merger(), self._ranges(1)))
        else:
            with closing(ordered_map(_merger, self._ranges(_PLAIN_SHARE), most=_MERGING_WORKERS)) as merged:
                yield from chain.from_iterable(merged)

    def _ranges(self, share: int) -> Iterator[_Range]:
        # The blocks that lie across a boundary are read twice, so with many runs the ranges must be longer.
        wanted = max(RANGE_BYTES, 2 * BLOCK_BYTES * len(self._runs)) // share
        ends, weight = list[bytes](), 0
        for key, size in sorted((held.last_key, held.weight) for run in self._runs for held in run):
            weight += size
            if weight >= wanted and key not in ends[-1:]:
                ends.append(key)
                weight = 0
        for low, high in pairwise([None, *ends, None]):
            blocks: list[Terms] = []
            for run in self._runs:
                first = 0 if low is None else bisect_right(run, low, key=lambda held: held.last_key)
                last = None if high is None else bisect_right(run, high, key=lambda held: held.first_key)
                blocks += map(self._fetched, run[first:last])
            yield blocks, low, high, _MERGED_BLOCKS * BLOCK_BYTES, self._in_order

    def _kept(self, block: Terms) -> Terms | tuple[int, int]:
        self._weight += block.weight
        if self._weight <= MEMORY:
            return block
        if self._file is None:
            self._file = self.enter_context(tempfile.TemporaryFile(dir=self._folder))  # noqa: SIM115
        return self._file.tell(), self._file.write(marshal.dumps(tuple(block)))

    def _fetched(self, held: _Held) -> Terms:
        if isinstance(held.content, Terms):
            return held.content
        assert self._file
        self._file.seek(held.content[0])
        return Terms(*marshal.loads(self._file.read(held.content[1])))
