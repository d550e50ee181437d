"""Hold a sample of records against a stored index, to learn how it was built and whether it is current.

Only a sample is read, so the cost is the same for a database of any size.
"""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, islice
from typing import NamedTuple

from isis.errors import DamageError
from isis.indexing.postings import MAX_TAG, MFN_SHIFT, TAG_SHIFT
from isis.storage import Store
from isis.storage.index.postings import numbers

_BEYOND_ASCII = re.compile("[^\0-\x7f]").findall
_WINDOWS = 20
_WINDOW_SIZE = 250
_READ_WHOLE = 10_000
_SPREAD_RECORDS = 40
_MAX_ACCENTED_RECORDS = 200
_EXAMPLES_OF_A_CHARACTER = 3
_TERM_STARTS = b"!0ABCDEFGHIJKLMNOPQRSTUVWXYZ\x80\xc0\xe0"
_TERMS_AT_A_START = 2
_TERMS_READ = 20_000
# Reading a longer list of postings would tell no more, and would cost more the larger the database is.
_LONG_LIST = 2000
# Where less than this share of a field's postings agree, its FST line has changed, and they agree by chance.
_SAME_RULE = 0.8
# Tables that are wrong for a whole script spoil more than that, so less is asked where positions do not count.
_SAME_TERMS = 0.5
_BY_CHANCE = 10


class Agreement(NamedTuple):
    """How many of the postings made from the sample are in the index, and how many postings only one side has."""

    shared: int
    differing: int
    other_lines: bool = False
    """Whether some field identifier has postings, and none of them agrees: the sign of a changed FST."""
    found: int = 0
    """How often a term that was made finds its record in the index, at whatever position."""

    def beats(self, other: "Agreement") -> bool:
        # Fewer differences alone prove nothing: after a change of FST, whatever makes fewest postings would win.
        return (self.found, self.shared, not self.differing) > (other.found, other.shared, not other.differing)


def _scan(store: Store, tags: frozenset[int] | None, encoding: str) -> Iterator[tuple[int, dict[int, list[str]]]]:
    last = store.next_mfn - 1
    for first in range(1, last + 1, _WINDOW_SIZE if last <= _READ_WHOLE else last // _WINDOWS):
        try:
            yield from store.scan(first, min(first + _WINDOW_SIZE - 1, last), tags, encoding)
        except DamageError:
            continue  # whoever reads that record is told; the others are evidence enough


def _with_accents(store: Store, tags: frozenset[int] | None, encoding: str) -> Iterator[int]:
    """Records that, between them, show each character beyond ASCII in each field a few times."""
    seen: Counter[tuple[int, str]] = Counter()
    for mfn, fields in _scan(store, tags, encoding):
        accented = [(tag, text) for tag, texts in fields.items() for text in texts if not text.isascii()]
        marks = {(tag, character) for tag, text in accented for character in _BEYOND_ASCII(text)}
        if marks and any(seen[mark] < _EXAMPLES_OF_A_CHARACTER for mark in marks):
            seen.update(marks)
            yield mfn


def _by_tag(places: Iterable[int], shift: int) -> Counter[int]:
    return Counter([place >> shift & MAX_TAG for place in places])


def _has_all(ascending: Sequence[int], postings: Iterable[int]) -> bool:
    return bool(ascending) and all(ascending[bisect_right(ascending, each) - 1] == each for each in postings)


class IndexSample:
    """`mfns` are the records to hold against the index. `tags` are the fields that the FST reads."""

    def __init__(self, store: Store, tags: frozenset[int] | None, encoding: str) -> None:
        self._index = index = store.index
        self._count = cache(index.count)
        self._lists: dict[bytes, bytes | None] = {}
        terms = {term for start in _TERM_STARTS for term in islice(index.terms(bytes([start])), _TERMS_AT_A_START)}
        # In a damaged tree, a look-up can miss a term that a walk finds.
        short = (key for key, count in terms if 0 < count <= _LONG_LIST)
        self._stored = {key: posting for key in short for posting in index.postings(key)[:1]}
        self.highest = max(self._stored.values(), default=0) >> MFN_SHIFT
        """An MFN that the index is known to reach."""
        last = store.next_mfn - 1
        self.mfns = sorted(
            {
                *range(1, last + 1, last // _SPREAD_RECORDS + 1),
                *(posting >> MFN_SHIFT for posting in self._stored.values()),
                *islice(_with_accents(store, tags, encoding), _MAX_ACCENTED_RECORDS),
            }
        )

    def _lists_of(self, keys: Iterable[bytes]) -> Mapping[bytes, bytes | None]:
        """The stored postings of these terms and others. None for a list that is long, and taken to have all."""
        self._lists |= self._index.short_lists([key for key in keys if key not in self._lists], _LONG_LIST)
        return self._lists

    def agreement(self, made: Mapping[bytes, Sequence[int]]) -> Agreement:
        exact: list[int] = []
        fields: list[int] = []
        near: list[int] = []
        lists = self._lists_of(made)
        for key, postings in made.items():
            ours = {posting >> TAG_SHIFT for posting in postings}
            fields += ours
            if (data := lists[key]) is None or _has_all(stored := numbers(data), postings):
                exact += postings
                near += ours
            else:
                exact += filter(set(stored).__contains__, postings)
                near += ours.intersection([posting >> TAG_SHIFT for posting in stored])
        total, held = _by_tag(chain.from_iterable(made.values()), TAG_SHIFT), _by_tag(exact, TAG_SHIFT)
        unmade = sum(posting not in made.get(key, ()) for key, posting in self._stored.items())
        shared = sum(count for tag, count in held.items() if count >= _SAME_RULE * total[tag])
        terms = _by_tag(fields, 0)
        found = sum(
            count
            for tag, count in _by_tag(near, 0).items()
            if count >= (_SAME_TERMS if count > _BY_CHANCE else _SAME_RULE) * terms[tag]
        )
        identifiers = {*total, *_by_tag(self._stored.values(), TAG_SHIFT)}
        return Agreement(shared, total.total() - len(exact) + unmade, not identifiers <= held.keys(), found)

    def dictionary(self) -> dict[bytes, int]:
        """Terms from all over the dictionary, or all of a small one, each with its number of postings."""
        terms = dict(islice(self._index.terms(), _TERMS_READ))
        if len(terms) == _TERMS_READ:
            terms.update(term for start in _TERM_STARTS for term in islice(self._index.terms(bytes([start])), 300))
        return terms

    def tags(self, key: bytes) -> set[int]:
        """The field identifiers that a term is posted under; none if its list is long."""
        return {posting >> TAG_SHIFT & MAX_TAG for posting in numbers(self._lists_of([key])[key] or b"")}

    def known(self, keys: Iterable[bytes]) -> int:
        """How many of the keys the dictionary holds: weaker evidence, which needs no FST."""
        return sum(self._count(key) is not None for key in set(keys))
