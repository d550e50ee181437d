# The only ways in which the kernels get at memory. Each checks its bounds, and raises IndexError.
# A shared header cannot be written in Cython's pure-Python syntax.

from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_GET_SIZE
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_GET_SIZE
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

cdef extern from "Python.h":
    int PyByteArray_Resize(object, Py_ssize_t) except -1

cdef extern from *:
    """
    #ifdef __GNUC__
    #define isis_prefetch(address) __builtin_prefetch(address)
    #else
    #define isis_prefetch(address) ((void)*(const volatile char*)(address))
    #endif
    """
    void prefetch "isis_prefetch" (const void*)


cdef inline unsigned char* span(bytes data, Py_ssize_t start, Py_ssize_t size) except NULL:
    """`size` bytes of the data, from `start` on."""
    if data is None or start < 0 or size < 0 or size > PyBytes_GET_SIZE(data) - start:
        raise IndexError("outside the data")
    return <unsigned char*>PyBytes_AS_STRING(data) + start


cdef inline unsigned char* part(bytearray data, Py_ssize_t start, Py_ssize_t size) except NULL:
    """As `span`. It is valid until the array grows."""
    if data is None or start < 0 or size < 0 or size > PyByteArray_GET_SIZE(data) - start:
        raise IndexError("outside the data")
    return <unsigned char*>PyByteArray_AS_STRING(data) + start


cdef inline unsigned char* grow(bytearray data, Py_ssize_t size) except NULL:
    """`size` new bytes at the end, to be filled before the array grows again."""
    cdef Py_ssize_t start = len(data)
    if size < 0:
        raise IndexError("a negative size")
    PyByteArray_Resize(data, start + size)
    return part(data, start, size)


cdef inline int append(bytearray data, const void* source, Py_ssize_t size) except -1:
    memcpy(grow(data, size), source, size)
    return 0


cdef inline int fill(bytearray data, unsigned char byte, Py_ssize_t size) except -1:
    memset(grow(data, size), byte, size)
    return 0


cdef inline long long number(bytes data, Py_ssize_t start, Py_ssize_t size) except -1:
    """Unsigned and little-endian, of two or four bytes."""
    cdef unsigned char* at = span(data, start, 4 if size == 4 else 2)
    cdef long long low = at[0] | at[1] << 8
    return low | <long long>(at[2] | at[3] << 8) << 16 if size == 4 else low


cdef inline int append_number(bytearray data, uint64_t value, Py_ssize_t size) except -1:
    """Little-endian, of up to eight bytes."""
    cdef unsigned char* at = grow(data, size)
    cdef Py_ssize_t index
    for index in range(size):
        at[index] = value & 0xFF
        value >>= 8
    return 0


cdef inline int compare_keys(
    const unsigned char* one, Py_ssize_t size, const unsigned char* other, Py_ssize_t other_size
) noexcept:
    """As if both were padded with blanks."""
    cdef Py_ssize_t index
    cdef int difference
    for index in range(max(size, other_size)):
        difference = (one[index] if index < size else 32) - (other[index] if index < other_size else 32)
        if difference:
            return difference
    return 0
