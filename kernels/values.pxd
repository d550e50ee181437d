# The values of the formatting kernel, and the only ways in which it gets at their cells. Each checks its bounds.
# A text is never changed, only added to, so that a part of one needs no copy.

from libc.string cimport memcmp, memmove

cdef enum Kind:
    NUMBER, TEXT, TEXTS, OBJECT

cdef enum Operation:
    CALL, SAME, ADD, SUBTRACT, LARGER, LESS, NOT_MORE, EQUAL, LENGTH, CONTAINS, ITEM, FIRST, SLICE, APPEND, BEFORE, AFTER
    IS_ASCII, UPPER, HEADING, COLUMNS, FOLD, FOLD_WIDE

cdef enum:
    CELLS = 262144

cdef struct Cells:
    Py_ssize_t used
    unsigned int data[CELLS]

# A number is its `start`. A text has `size` cells, a list two for each of its texts, and both may grow by `room` more.
cdef struct Value:
    int kind, room
    long long start
    Py_ssize_t size


cdef inline unsigned int* inside(Cells* cells, long long start, long long size) except NULL:
    if start < 0 or size < 0 or size > CELLS - start:
        raise IndexError("outside the cells")
    return cells.data + start


cdef inline unsigned int* cells_of(Cells* cells, Value* value) except NULL:
    return inside(cells, value.start, value.size)


cdef inline unsigned int* unused(Cells* cells, long long size) except NULL:
    """So many more cells, which end at `used`."""
    cdef unsigned int* start = inside(cells, cells.used, size)
    cells.used += size
    return start


cdef inline bint put(Value* value, int kind, long long start, Py_ssize_t size) noexcept:
    value.kind, value.room, value.start, value.size = kind, 0, start, size
    return True


cdef inline Py_ssize_t within(long long index, Py_ssize_t count) noexcept:
    """An end of a slice, as Python takes it."""
    return max(0, index + count) if index < 0 else min(index, count)


cdef inline bint put_slice(Value* target, Value* whole, Value* start, Value* end) noexcept:
    cdef int shift = whole.kind == TEXTS
    if start.kind != NUMBER or end.kind != NUMBER:
        return False
    cdef Py_ssize_t first = within(start.start, whole.size >> shift), last = within(end.start, whole.size >> shift)
    return put(target, whole.kind, whole.start + (first << shift), max(0, last - first) << shift)


cdef inline unsigned int* grow(Cells* cells, Value* value, long long size) except NULL:
    """So many more cells at its end. If it must move for them, it takes room for as many again."""
    if size > value.room:
        memmove(unused(cells, 2 * value.size + size + 16), cells_of(cells, value), 4 * value.size)
        value.room = value.size + size + 16
        value.start = cells.used - value.size - value.room
    cdef unsigned int* more = inside(cells, value.start + value.size, size)
    value.room -= size
    value.size += size
    return more


cdef inline int extend(Cells* cells, Value* text, long long start, long long size) except -1:
    cdef unsigned int* more = inside(cells, start, size)
    if not text.size:
        return put(text, TEXT, start, size)
    memmove(grow(cells, text, size), more, 4 * size)
    return True


cdef inline int repeat(Cells* cells, Value* text, unsigned int character, long long count) except -1:
    cdef unsigned int* more = grow(cells, text, count)
    cdef Py_ssize_t at
    for at in range(count):
        more[at] = character
    return True


cdef inline int append(Cells* cells, Value* texts, Py_ssize_t start, Py_ssize_t size) except -1:
    cdef unsigned int* pair = grow(cells, texts, 2)
    pair[0], pair[1] = start, size
    return True


cdef inline Py_ssize_t find(Cells* cells, Value* text, Value* wanted) except -2:
    cdef unsigned int* own = cells_of(cells, text)
    cdef unsigned int* sought = cells_of(cells, wanted)
    cdef Py_ssize_t at, size = wanted.size
    for at in range(text.size - size + 1):
        if not size or (own[at] == sought[0] and own[at + size - 1] == sought[size - 1]):
            if size < 3 or not memcmp(own + at, sought, 4 * size):
                return at
    return -1


cdef inline int bits(Cells* cells, Value* text) except -1:
    """Those that any of its characters has."""
    cdef unsigned int* own = cells_of(cells, text)
    cdef unsigned int found = 0
    cdef Py_ssize_t at
    for at in range(text.size):
        found |= own[at]
    return found
