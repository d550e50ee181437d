"""Find the records of a plan.

Boolean operators work on sets of MFNs. Postings are compared only for field and proximity operators, and only
in the records that both sides share. Each operand is read `within` the records that can still matter, so a
rare term makes a frequent one cheap.
"""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import compress
from typing import Protocol

from isis.indexing.postings import MFN_SHIFT, OCCURRENCE_SHIFT, TAG_SHIFT, mfns_of, tags_of
from isis.search.nodes import Kind, Operator, Tags
from isis.search.plan import EarlierSet, Operations, Plan, Terms

_BOOLEAN = (Kind.OR, Kind.AND, Kind.NOT, Kind.XOR)
_WIDENING = (Kind.OR, Kind.XOR)
# Bisecting a list for one record costs about as much as passing over so many of its postings.
_BISECTION_COST = 40
Within = set[int] | None


class PostingLists(Protocol):
    def postings(self, key: bytes) -> "array[int]": ...


class Evaluator:
    """Only records from `first` to `last` are seen."""

    def __init__(self, index: PostingLists, first: int = 1, last: int | None = None) -> None:
        self._index = index
        self._first = first
        self._last = last
        self._set_postings: dict[int, set[int]] = {}

    def mfns(self, plan: Plan) -> list[int]:
        return sorted(self.records(plan))

    def records(self, plan: Plan, within: Within = None) -> set[int]:
        if within is not None and not within:
            return set()
        if isinstance(plan, Operations):
            return self._combined(plan, within)
        if isinstance(plan, EarlierSet):
            found = set(self._in_range(plan)) if within is None else within.intersection(self._in_range(plan))
            return found if plan.tags is None else _records_of(self._postings(plan, found))
        mfns = mfns_of(self._list(plan, within))
        return set(mfns) if within is None else within.intersection(mfns)

    def _in_range(self, plan: EarlierSet) -> Iterable[int]:
        end = None if self._last is None else bisect_left(plan.mfns, self._last + 1)
        return plan.mfns[bisect_left(plan.mfns, self._first) : end]

    def _list(self, plan: Terms, within: Within) -> "array[int]":
        """The postings of the terms in the wanted fields: all those `within`, and perhaps others."""
        found = array("Q")
        for entry in plan.entries:
            if entry.postings:
                postings = self._index.postings(entry.key)
                if self._first > 1 or self._last is not None:
                    postings = _between(postings, self._first, self._last)
                if within is not None and len(within) * _BISECTION_COST < len(postings):
                    for mfn in within:
                        found += _between(postings, mfn, mfn)
                else:
                    found += postings
        return found if plan.tags is None else array("Q", compress(found, map(plan.tags.__contains__, tags_of(found))))

    def _combined(self, plan: Operations, within: Within) -> set[int]:
        bound = min(_bounds(plan), key=lambda operand: operand.size, default=None)
        if within is None and bound and bound.size * 2 < plan.first.size:
            within = self.records(bound)
        found = self.records(plan.first, within)
        for done, (operator, operand) in enumerate(plan.rest, 1):
            other = self.records(operand, within if operator.kind in _WIDENING else found)
            found = _boolean(operator.kind, found, other)
            if operator.kind not in _BOOLEAN:
                found = _records_of(self._postings(Operations(plan.first, plan.rest[:done], plan.size), found))
        return found

    def _postings(self, plan: Plan, within: set[int]) -> set[int]:
        """The postings that make a plan true, in these records."""
        if not within:
            return set()
        if isinstance(plan, Terms):
            postings = self._list(plan, within)
            return set(compress(postings, map(within.__contains__, mfns_of(postings))))
        if isinstance(plan, EarlierSet):
            return _restricted(self._postings_of_set(plan), within, plan.tags)
        found = self._postings(plan.first, within)
        for operator, operand in plan.rest:
            other = self._postings(operand, within)
            if operator.kind in _BOOLEAN:
                kept = _boolean(operator.kind, _records_of(found), _records_of(other))
                found = _restricted(found | other, kept)
            else:
                found = _near(operator, found, other) | _near(operator, other, found)
        return found

    def _postings_of_set(self, plan: EarlierSet) -> set[int]:
        if plan.number not in self._set_postings:
            mfns = set(self._in_range(plan))
            postings = self._postings(plan.plan, mfns) if plan.plan else set()
            # A record found by free text, or changed since, belongs to the set but has no place in any field.
            self._set_postings[plan.number] = postings | {mfn << MFN_SHIFT for mfn in mfns - _records_of(postings)}
        return self._set_postings[plan.number]


def _bounds(plan: Operations) -> Iterator[Plan]:
    """The operands that every record of the result must satisfy."""
    for operator, operand in reversed(plan.rest):
        if operator.kind in _WIDENING:
            return
        if operator.kind is not Kind.NOT:
            yield operand


def _boolean(kind: Kind, left: set[int], right: set[int]) -> set[int]:
    """Changes and returns `left`. A field or proximity operator counts as AND."""
    if kind is Kind.OR:
        left |= right
    elif kind is Kind.XOR:
        left ^= right
    elif kind is Kind.NOT:
        left -= right
    else:
        left &= right
    return left


def _between(postings: "array[int]", first: int, last: int | None) -> "array[int]":
    start = bisect_left(postings, first << MFN_SHIFT)
    return postings[start : None if last is None else bisect_left(postings, last + 1 << MFN_SHIFT, start)]


def _records_of(postings: set[int]) -> set[int]:
    return {posting >> MFN_SHIFT for posting in postings}


def _restricted(postings: set[int], mfns: set[int], tags: Tags = None) -> set[int]:
    kept = {posting for posting in postings if posting >> MFN_SHIFT in mfns}
    return kept if tags is None else {posting for posting in kept if posting >> TAG_SHIFT & 0xFFFF in tags}


def _near(operator: Operator, postings: set[int], others: set[int]) -> set[int]:
    """The postings that have a partner among the others. Which of the two comes first does not matter."""
    if operator.kind in (Kind.FIELD, Kind.OCCURRENCE):
        shift = TAG_SHIFT if operator.kind is Kind.FIELD else OCCURRENCE_SHIFT
        places = {other >> shift for other in others}
        return {posting for posting in postings if posting >> shift in places}
    reach = operator.distance
    steps = range(-reach, reach + 1) if operator.kind is Kind.WITHIN else (-reach, reach)
    return {
        posting
        for step in steps
        for posting in postings.intersection([other + step for other in others])
        if (posting - step) >> OCCURRENCE_SHIFT == posting >> OCCURRENCE_SHIFT
    }
