"""Sorting and merging terms: the twin of `merge` in isis/indexing/sorting.py."""

import cython
from cython import Py_ssize_t, p_uchar
from cython.cimports.checked import append, append_number, compare_keys, grow, number, part, span
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.stdlib import qsort
from cython.cimports.libc.string import memcmp, memcpy, memset

from isis.storage.index.terms import Terms

# `start` is the key's first eight bytes as a number, which settles most comparisons.
Term = cython.struct(start=uint64_t, key=p_uchar, postings=p_uchar, size=cython.int, count=cython.int)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _compare(one: cython.pointer[Term], other: cython.pointer[Term]) -> cython.int:
    if one.start != other.start:
        return -1 if one.start < other.start else 1
    return compare_keys(one.key, one.size, other.key, other.size)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _compare_postings(one: cython.p_const_void, other: cython.p_const_void) -> cython.int:
    return memcmp(one, other, 8)


@cython.cfunc
@cython.exceptval(check=False)
def _sort(terms: cython.pointer[Term], spare: cython.pointer[Term], count: Py_ssize_t) -> cython.void:
    """A merge sort, which keeps equal keys in their order, and has little to do where they ascend already."""
    if count < 2:
        return
    half: Py_ssize_t = count >> 1
    _sort(terms, spare, half)
    _sort(terms + half, spare, count - half)
    if _compare(terms + half - 1, terms + half) <= 0:
        return
    memcpy(spare, terms, half * cython.sizeof(Term))
    left: Py_ssize_t = 0
    right: Py_ssize_t = half
    while left < half:
        if right < count and _compare(terms + right, spare + left) < 0:
            terms[left + right - half] = terms[right]
            right += 1
        else:
            terms[left + right - half] = spare[left]
            left += 1


@cython.cfunc
@cython.exceptval(check=False)
def _sort_by_start(terms: cython.pointer[Term], spare: cython.pointer[Term], count: Py_ssize_t) -> cython.void:
    """A byte at a time from the last, to `spare` and back. It leaves little for `_sort`, and is quicker."""
    places = cython.declare(Py_ssize_t[257])
    shift: cython.int
    index: Py_ssize_t
    for shift in range(0, 64, 8):
        memset(places, 0, cython.sizeof(places))
        for index in range(count):
            places[(terms[index].start >> shift & 0xFF) + 1] += 1
        for index in range(256):
            places[index + 1] += places[index]
        for index in range(count):
            byte: Py_ssize_t = terms[index].start >> shift & 0xFF
            spare[places[byte]] = terms[index]
            places[byte] += 1
        terms, spare = spare, terms


@cython.cfunc
def _collect(found: bytearray, block, low: bytes | None, high: bytes | None):
    keys: bytes = block[0]
    sizes: bytes = block[1]
    counts: bytes = block[2]
    postings: bytes = block[3]
    term = cython.declare(Term)
    index: Py_ssize_t
    byte: Py_ssize_t
    key_at: Py_ssize_t = 0
    postings_at: Py_ssize_t = 0
    for index in range(len(sizes) // 2):
        term.size, term.count = number(sizes, 2 * index, 2), number(counts, 4 * index, 4)
        size: Py_ssize_t = 8 * cython.cast(Py_ssize_t, term.count)
        term.key, term.postings = span(keys, key_at, term.size), span(postings, postings_at, size)
        key_at, postings_at = key_at + term.size, postings_at + size
        if low is not None and compare_keys(term.key, term.size, low, len(low)) <= 0:
            continue
        if high is None or compare_keys(term.key, term.size, high, len(high)) <= 0:
            term.start = 0
            for byte in range(8):
                term.start = term.start << 8 | (term.key[byte] if byte < term.size else 32)
            append(found, cython.address(term), cython.sizeof(Term))


def merge(blocks, low: bytes | None, high: bytes | None, block_bytes: Py_ssize_t, in_order=False) -> list:
    held = tuple(map(tuple, blocks))  # the terms point into their bytes
    found, spare = bytearray(), bytearray()
    for block in held:
        _collect(found, block, low, high)
    count: Py_ssize_t = len(found) // cython.sizeof(Term)
    terms = cython.cast(cython.pointer[Term], part(found, 0, len(found)))
    others = cython.cast(cython.pointer[Term], grow(spare, len(found)))
    if not in_order:
        _sort_by_start(terms, others, count)
    _sort(terms, others, count)
    merged = []
    keys, sizes, counts, postings = bytearray(), bytearray(), bytearray(), bytearray()
    index: Py_ssize_t = 0
    at: Py_ssize_t
    while index < count:
        first, start = terms + index, len(postings)
        while index < count and _compare(first, terms + index) == 0:
            append(postings, terms[index].postings, 8 * cython.cast(Py_ssize_t, terms[index].count))
            index += 1
        size: Py_ssize_t = len(postings) - start
        own = part(postings, start, size)
        for at in range(8, size, 8):
            if memcmp(own + at - 8, own + at, 8) > 0:
                qsort(own, size // 8, 8, _compare_postings)
                break
        append(keys, first.key, first.size)
        append_number(sizes, first.size, 2)
        append_number(counts, size // 8, 4)
        if index == count or len(keys) + len(postings) >= block_bytes:
            merged.append(Terms(bytes(keys), bytes(sizes), bytes(counts), bytes(postings)))
            keys, sizes, counts, postings = bytearray(), bytearray(), bytearray(), bytearray()
    return merged
