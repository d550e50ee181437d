"""Single-precision reals, and their conversion to and from text."""

import math
import re
import struct

_SINGLE = struct.Struct("f")
_NUMBER = re.compile(r" *[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)? *")


def single(number: float) -> float:
    """The nearest IEEE single-precision value."""
    return float(_SINGLE.unpack(_SINGLE.pack(number))[0])


def parse_real(text: str) -> float | None:
    """The whole text as a number, or None."""
    return single(float(text)) if _NUMBER.fullmatch(text) else None


def integer_text(number: float, width: int) -> str:
    """`number:width`"""
    text = str(int(number)) if math.isfinite(number) else "."
    return text.rjust(width) if width >= 0 else text.ljust(-width)


def fixed_text(number: float, width: int, decimals: int) -> str:
    """`number:width:decimals`"""
    return f"{number:#{width}.{decimals}f}"
