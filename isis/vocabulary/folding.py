"""When two spellings are the same heading."""

import re
import unicodedata

from isis.definitions import readings

_FILING_MARK = re.compile(r"<([^<>=]*)(?:=[^<>]*)?>")
# Marks on Latin and Greek letters, Hebrew and Arabic vowel points. Elsewhere a mark makes another letter.
_ACCENTS = re.compile("(?<![\u0400-\u04ff])[\u0300-\u036f]+|(?<=е)\u0308|[\u0591-\u05bd\u064b-\u0652\u0640]+")
_STROKED = str.maketrans({"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "’": "'"})


def without_accents(text: str) -> str:
    """Lower case, with é as e, and hiragana as katakana."""
    if text.isascii():
        return text.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFD", readings.fold_kana(text).casefold()))
    return unicodedata.normalize("NFKC", bare).translate(_STROKED)


def plain_form(heading: str) -> str:
    """The heading without its filing marks or its reading."""
    if "<" in heading:
        heading = _FILING_MARK.sub(r"\1", heading)
    return heading if heading.isascii() else readings.displayed(heading)


def match_key(heading: str) -> str:
    """The heading without regard to case, accents, spacing, filing marks or reading."""
    return " ".join(without_accents(plain_form(heading)).split())
