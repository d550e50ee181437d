"""Which character set a MARC record is in. Its bytes count for more than what it declares, which is often untrue."""

import re

from isis.marc import iso5426, marc8, unimarc

MARC_SETS = (marc8.NAME, iso5426.NAME)
"""They are no codecs of Python, and no database is in them."""
_UNDECODED = re.compile("[\udc80-\udcff]")
_DECODED = re.compile("[^\0-\x7f\udc80-\udcff]")
_ESCAPE = re.compile(rb"\x1b[$(,)gbps-]")
_USUAL_IN_MARC8 = re.compile(
    rb"(?i)[\xe1\xe2\xe5\xe8][aeiou]|\xe3[aeiu]|\xe3o[a-rt-z]|\xe4[ano]|\xf0[cst]|\xeb.\xec|\xf2[dhstz]"
)
# The á, é, í, ó, ú, ñ, ç, ã, ª and © of Windows, where MARC-8 would have an accent or a sign that makes no sense.
_USUAL_IN_WINDOWS = re.compile(
    rb"[\xe0\xe1\xe8\xea][^AEIOUYaeiouy\xe0-\xff]|\xe9[^CDENRSTZcdenrstz]|\xe9[dt][eiru\xe9]|[lmn]\xe9[rcn]"
    rb"|[^aeiou]\xe9s\b|[\xed\xf3\xf5\xfc]|\xfa(?!.\xfb)|\xf1o|\xe7[ao\xe3\xf5]|[A-Za-z]\xe3os?\b|[0-9][\xaa\xba]"
    rb"|\xa9 ?[0-9]|[\xc9-\xdd][A-Z]|[\xc0-\xff]{4}"
)
_WESTERN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\xe0-\xe4\xe7-\xea\xf1\xf4\xf6][A-Za-z\xe0-\xff]+")
_PORTUGUESE = re.compile(rb"[A-Za-z\xe7]\xe3[oe]s?\b")
_DECLARES_5426 = re.compile(rb"\x1fa[0-9 |]{8}(?:[ -~]{5}|[ -~]{18})(?:0103|03)")


def set_named(name: str | None) -> str | None:
    """One of MARC_SETS, by any of its names."""
    return marc8.NAME if marc8.is_name(name) else iso5426.NAME if iso5426.is_name(name) else None


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def is_mostly_utf8(data: bytes) -> bool:
    """Whether it has characters of UTF-8, which text in another set has only now and then, by chance."""
    if is_utf8(data):
        return not data.isascii()
    text = data.decode("utf-8", "surrogateescape")
    return 0 < len(_DECODED.findall(text)) >= len(_UNDECODED.findall(text))


def declared(leader: str, fields: list[tuple[str, str]]) -> str | None:
    if unimarc.is_unimarc(fields):
        return unimarc.named_charset(unimarc.declared(leader, fields))
    return "utf-8" if leader[9] == "a" else marc8.NAME


def of_sample(sample: bytes) -> str | None:
    """For the records of a file that are not UTF-8. None if they are in a code page."""
    if iso5426.fits(sample) and (_DECLARES_5426.search(sample) or re.search(rb"[a-z][\xc1\xc2][aeiou]", sample)):
        return iso5426.NAME
    return marc8.NAME if marc8.fits(sample) else None


def reads_as(charset: str, data: bytes, *, presumed: bool) -> bool:
    """Whether one record that is not UTF-8 is in one of MARC_SETS. `presumed` if the rest of its file is."""
    if charset == iso5426.NAME:
        return iso5426.fits(data) or (presumed and bool(re.search(rb"[a-z][\xc1-\xc4\xc8][aeiou]", data)))
    if _ESCAPE.search(data):
        return True
    if not presumed:
        # In a code page, these are à, â, ã, ä and è before a vowel. Few words have that.
        return marc8.fits(data) and bool(re.search(rb"[\xe1-\xe4\xe8][AEIOUaeiou]", _PORTUGUESE.sub(b"", data)))
    return len(_USUAL_IN_MARC8.findall(data)) >= len(_USUAL_IN_WINDOWS.findall(data))


def doubtful_word(data: bytes) -> bytes:
    """A word that may as well be cp1252, if nothing else in a record shows MARC-8: `César` is also `Cšar`."""
    if _ESCAPE.search(data) or _USUAL_IN_MARC8.search(data):
        return b""
    found = _WESTERN_WORD.search(re.sub(rb"\x1f.", b" ", data))
    return found[0] if found else b""
