"""Users' text on a terminal: how wide it is, and how to show it without obeying it."""

import re
import unicodedata
from functools import lru_cache

from isis.language import ngettext

_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_CONTROLS = [*range(9), *range(11, 32), 0x7F]
_UNSAFE_SEQUENCES = {
    0xC2: re.compile(rb"\xc2[\x80-\x9f]"),
    0xE2: re.compile(rb"\xe2(?:\x80[\xaa-\xae]|\x81[\xa6-\xa9])"),
    0xED: re.compile(rb"\xed[\xa0-\xbf][\x80-\xbf]"),
}
"""The other unsafe characters in UTF-8, by their first byte."""
_PLAIN_SIGNS = {
    sign: plain
    for plain, signs in {
        "'": "‘’‚‛′ʼʻ´‹›",
        '"': "“”„‟″«»",
        "-": "‐‑‒–—―−",
        " ": "\u00a0\u2002\u2003\u2007\u2009\u202f",
        "": "\u00ad\u200b\ufeff",
        "...": "…",
        "*": "•",
        "oe": "œ",
        "OE": "Œ",
        "ff": "ﬀ",
        "fi": "ﬁ",
        "fl": "ﬂ",
        "(c)": "©",
        "(R)": "®",
        "(TM)": "™",
        "No.": "№",
        "EUR": "€",
    }.items()
    for sign in signs
}
_LONG = 1000
_CONTROL_PICTURES = 0x2400


def _stand_in(match: re.Match[str]) -> str:
    code = ord(match[0])
    return chr(_CONTROL_PICTURES + code) if code < 0x20 else "\ufffd"


def printable(text: str) -> str:
    """Replace control codes and undecodable bytes by one visible sign each. Tabs and line ends stay."""
    return printable_bytes(text).decode() if len(text) > _LONG else _UNSAFE.sub(_stand_in, text)


def printable_bytes(text: str) -> bytes:
    """`printable`, in UTF-8. For the long texts of bulk jobs, looking for bytes is many times quicker."""
    data = text.encode("utf-8", "surrogatepass")
    for code in filter(data.__contains__, _CONTROLS):
        data = data.replace(bytes([code]), printable(chr(code)).encode())
    for first in filter(data.__contains__, _UNSAFE_SEQUENCES):
        data = _UNSAFE_SEQUENCES[first].sub("\ufffd".encode(), data)
    return data


@lru_cache(2**16)
def character_width(character: str) -> int:
    """The columns that one character takes: 2 for Japanese and its kin, 0 for a combining mark."""
    if character < "\u0300":
        return 1
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def is_narrow(text: str) -> bool:
    """True only if each character takes one column."""
    return text.isascii() or len(text.encode("latin-1", "ignore")) == len(text)


def width(text: str) -> int:
    """The columns that a line of text takes."""
    return len(text) if is_narrow(text) else sum(map(character_width, text))


def fitting(text: str, columns: int) -> int:
    """How many leading characters of the text fit in so many columns."""
    if is_narrow(text):
        return max(0, min(len(text), columns))
    for count, character in enumerate(text):
        columns -= character_width(character)
        if columns < 0:
            return count
    return len(text)


def lacking(text: str, encoding: str) -> list[str]:
    """The characters of the text that the encoding does not have, each once."""
    found = []
    for character in () if text.isascii() else dict.fromkeys(text):
        try:
            character.encode(encoding, "surrogateescape")
        except UnicodeEncodeError:
            found.append(character)
    return found


def plain_signs(text: str, encoding: str) -> dict[str, str]:
    """Stand-ins, such as ' for ’, for the signs of the text that the encoding lacks. A letter such as ź has none."""
    return {sign: _PLAIN_SIGNS[sign] for sign in lacking(text, encoding) if sign in _PLAIN_SIGNS}


def counted(number: int, noun: str, plural: str = "") -> str:
    """`1 record`, `2,601 records`, in the current language."""
    return ngettext(*counted_forms(noun, plural), number)


def counted_forms(noun: str, plural: str = "") -> tuple[str, str]:
    """The singular and plural under which the catalogues hold a counted noun."""
    return "{count:,} " + noun, "{count:,} " + (plural or noun + "s")
