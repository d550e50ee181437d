"""A posting is one number, as on disk: MFN (24 bits), field identifier (16), occurrence (8) and position (16)."""

from array import array
from typing import NamedTuple

MFN_SHIFT = 40
TAG_SHIFT = 24
OCCURRENCE_SHIFT = 16
MAX_TAG = 0xFFFF
MAX_OCCURRENCE = 0xFF
MAX_POSITION = 0xFFFF
SIZE = 8
TYPE_CODE = "L" if array("L").itemsize == SIZE else "Q"
"""For arrays of postings. Where both codes fit, Python fills one of "L" more quickly."""


class Posting(NamedTuple):
    mfn: int
    tag: int
    occurrence: int
    position: int


def unpack(posting: int) -> Posting:
    return Posting(
        posting >> MFN_SHIFT,
        posting >> TAG_SHIFT & MAX_TAG,
        posting >> OCCURRENCE_SHIFT & MAX_OCCURRENCE,
        posting & MAX_POSITION,
    )
