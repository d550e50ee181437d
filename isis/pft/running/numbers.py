"""Numbers in formats: single precision in Micro CDS/ISIS, C's long and double in CISIS."""

import math
import re
import struct
from collections.abc import Callable

_SINGLE = struct.Struct("f")
_SINGLE_DIGITS = 7
_LARGEST_SINGLE = 3.4028234e38
_LARGEST_WHOLE = 2**31 - 1
_WIDEST = 1000
_TOO_LARGE = "*"
# Micro CDS/ISIS takes whatever starts like a number for one, and values a malformed one at 0.
_ISIS_NUMBER = re.compile(r"(?=[-+0-9])[-+]?[0-9.]*(?:[eE][-+]?[0-9]*)?")
_CISIS_NUMBER = re.compile(r"-|[0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?")


def single(value: float) -> float:
    if abs(value) > _LARGEST_SINGLE:
        return math.copysign(math.inf, value)
    rounded: float = _SINGLE.unpack(_SINGLE.pack(value))[0]
    return rounded


def whole(value: float) -> int:
    """Truncated, and within reason even if infinite."""
    return int(max(-_LARGEST_WHOLE, min(value, _LARGEST_WHOLE))) if value == value else 0


def bounded(value: float) -> float:
    """Whole numbers of CISIS go on as doubles where a C long would end, and so cannot grow without limit."""
    return float(value) if abs(value) >= 2**63 else value


def divide(dividend: float, divisor: float) -> float:
    return dividend / divisor if divisor else math.inf


def divide_cisis(dividend: float, divisor: float) -> float:
    quotient = divide(dividend, divisor)
    return int(quotient) if divisor and isinstance(dividend, int) and isinstance(divisor, int) else quotient


def _read(text: str) -> float:
    try:
        return single(float(text))
    except ValueError:
        return 0.0


def value_isis(text: str) -> float:
    match = _ISIS_NUMBER.search(text)
    return _read(match[0]) if match else 0.0


def value_for_index(text: str) -> float:
    """Micro CDS/ISIS values an empty text at -3E38. Its formats rely on that, and its indexes hold the stars of F."""
    return value_isis(text) if text else single(-3e38)


def values_isis(text: str) -> list[float]:
    return [_read(number) for number in _ISIS_NUMBER.findall(text)]


def value_cisis(text: str) -> float:
    return next(iter(values_cisis(text)), 0.0)


def values_cisis(text: str) -> list[float]:
    """In CISIS, a minus sign belongs to the next number however far away that is."""
    values, sign = [], ""
    for part in _CISIS_NUMBER.findall(text):
        if part != "-":
            values.append(float(sign + part))
        sign = "-" if part == "-" else ""
    return values


def total(values: list[float], rounded: Callable[[float], float]) -> float:
    result = 0.0
    for value in values:
        result = rounded(result + value)
    return result


def average(values: list[float], rounded: Callable[[float], float]) -> float:
    return rounded(total(values, rounded) / len(values)) if values else 0.0


def _padded(text: str, width: int) -> str:
    return text.rjust(min(width, _WIDEST)) if width >= 0 else text.ljust(min(-width, _WIDEST))


def _count(value: float) -> int:
    return max(0, min(whole(value), _WIDEST))


def shown_isis(value: float, width: float = 16, decimals: float | None = None) -> str:
    """The F function. Seven digits are significant, and zeros follow them."""
    columns = whole(width)
    rounding = decimals is not None and decimals < 1
    if not math.isfinite(value) or (rounding and abs(value) > _LARGEST_WHOLE):
        return _TOO_LARGE * max(1, _count(width))
    if rounding:
        return _padded(str(round(value)), columns)
    # An exact half goes away from zero here. The step is far below single precision.
    value = value * (1 + 2**-50) + 0.0
    if decimals is None:
        places = max(1, _count(width) - _SINGLE_DIGITS)
        digits, exponent = f"{value: .{min(places, _SINGLE_DIGITS - 1)}E}".split("E")
        return f"{digits.ljust(places + 3, '0')}E{exponent}"
    places = _count(decimals)
    significant = f"{value:.{_SINGLE_DIGITS - 1}e}"
    if int(significant.partition("e")[2]) + 1 + places < _SINGLE_DIGITS:
        return _padded(f"{value:.{places}f}", columns)
    from decimal import Decimal

    return _padded(f"{Decimal(significant):.{places}f}", columns)


def shown_cisis(value: float, width: float | None = None, decimals: float | None = None) -> str:
    if decimals == 0 and width == 1 and type(value) is int and 0 <= value <= _LARGEST_WHOLE:
        return str(value)  # as in f(mfn,1,0), which many FSTs have
    if not math.isfinite(value):
        return _TOO_LARGE
    if width is None:
        return f"{single(value):.10E}"
    if decimals is None:
        return f"{single(value): .{max(0, _count(width) - 6)}E}"
    return _padded(f"{value:.{_count(decimals)}f}", whole(width))
