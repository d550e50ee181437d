# For the formatting kernel: what the pure-Python syntax cannot declare.

cdef enum Kind:
    NUMBER, TEXT, TEXTS, OBJECT

cdef enum Operation:
    CALL, SAME, ADD, SUBTRACT, LARGER, LESS, NOT_MORE, EQUAL, LENGTH, CONTAINS, ITEM, FIRST, SLICE, APPEND, BEFORE, AFTER
    IS_ASCII, UPPER, HEADING, FOLD, FOLD_WIDE

cdef enum:
    CELLS = 262144


cdef inline unsigned int* inside(unsigned int* cells, Py_ssize_t start, Py_ssize_t size) except NULL:
    """`size` of the CELLS cells, from `start` on. It is the only way to them."""
    if start < 0 or size < 0 or size > CELLS - start:
        raise IndexError("outside the cells")
    return cells + start
