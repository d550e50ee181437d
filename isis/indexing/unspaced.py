"""Terms from fields that hold `written form @ reading`, with spaces that mark keywords."""

from collections.abc import Callable
from itertools import pairwise

from isis.definitions import readings
from isis.record import Record


def folded(text: str) -> str:
    """The spelling under which such a field's terms are kept: closed up, and in katakana."""
    return readings.fold_kana(readings.close_up(text))


def views(record: Record, tags: frozenset[int]) -> list[Record]:
    """The record with the written form in each of those fields, and again with the reading."""

    def view(form: Callable[[str], str]) -> Record:
        return Record(record.mfn, [(tag, form(text) if tag in tags else text) for tag, text in record.fields])

    return [view(readings.written), view(readings.spoken)]


def access_points(heading: str) -> list[str]:
    """The heading, its rest from each keyword on (the permuted keys), and each keyword alone."""
    words = heading.split()
    starts = [at for at, pair in enumerate(pairwise(words), 1) if " " not in readings.close_up(" ".join(pair))]
    if not starts:
        return [folded(heading)]
    rests = [words[start:] for start in starts]
    keywords = [words[start:end] for start, end in pairwise([0, *starts, len(words)])]
    return list(dict.fromkeys(folded(" ".join(part)) for part in [words, *rests, *keywords]))
