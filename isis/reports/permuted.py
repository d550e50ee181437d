"""Titles turned about each of their keywords: the KWIC index, and the browse list of fields with readings."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from isis.database import Database, Selection
from isis.definitions import readings
from isis.progress import Progress, silent, tracked
from isis.reports import filing
from isis.reports.blocks import padded
from isis.reports.filing import Collation
from isis.reports.keys import stopwords_of
from isis.reports.sorting import sorted_on_disk
from isis.text import fitting, printable, width
from isis.vocabulary.folding import match_key

_WORD = re.compile(r"[^\s\-/'’(\[\"«“¿¡,;:.]+")
_KEYWORD = re.compile(r"[^\s/:;,=—-]\S*")
_PARTICLES = frozenset("のとにをはがへでもや")
_ELLIPSIS = "…"


class Rotation(NamedTuple):
    order: str
    before: str
    after: str
    """The keyword and what follows it."""
    mfn: int

    def aligned(self, columns: int) -> str:
        """A line of this width with the keyword at a fixed place. An ellipsis shows where context is left out."""
        left = columns * 2 // 5
        before, after = printable(self.before.rstrip()), printable(self.after)
        if width(before) > left:
            before = _ELLIPSIS + before[len(before) - fitting(before[::-1], left - 1) :]
        room = columns - left - 2
        if width(after) > room:
            after = after[: fitting(after, room - 1)] + _ELLIPSIS
        return " " * (left - width(before)) + f"{before}  {padded(after, room)}"


def _plain_rotations(text: str, stopwords: frozenset[str]) -> Iterator[tuple[str, str, str]]:
    title = " ".join(filing.shown(text).split())
    significant = set(_WORD.findall(match_key(filing.filed(text)))) | set(re.findall(r"\d+", title))
    for word in _WORD.finditer(title):
        key = match_key(word[0])
        if key in significant and key.rstrip('?!)]"»”') not in stopwords and any(map(str.isalnum, key)):
            yield title[word.start() :], title[: word.start()], title[word.start() :]


def _read_rotations(text: str, stopwords: frozenset[str], written_too: bool) -> Iterator[tuple[str, str, str]]:
    """The nth word of the reading belongs to the nth written word. Where their counts differ, only the whole does."""
    written, spoken = filing.shown(readings.written(text)), filing.shown(readings.spoken(text))
    words, sounds = list(_KEYWORD.finditer(written)), list(_KEYWORD.finditer(spoken))
    for at, word in enumerate(words):
        if at and (word[0] in _PARTICLES or match_key(word[0]) in stopwords):
            continue
        before, after = readings.close_up(written[: word.start()]), readings.close_up(written[word.start() :])
        sound = spoken[sounds[at].start() :] if len(sounds) == len(words) else "" if at else spoken
        forms = [readings.close_up(sound) or after] + ([after] if written_too else [])
        yield from ((form, before, after) for form in dict.fromkeys(map(readings.fold_kana, forms)))


def rotations(
    db: Database,
    tags: Sequence[int],
    selection: Selection,
    collation: Collation,
    progress: Progress = silent,
    *,
    written_too: bool = False,
) -> Iterator[Rotation]:
    """In filing order. A field with readings files by them, and with `written_too` by its written form as well."""
    stopwords = stopwords_of(db)

    def unsorted() -> Iterator[Rotation]:
        for record in tracked(db.records(selection), len(selection), progress):
            for tag, text in record.fields:
                if tag not in tags:
                    continue
                if tag in db.reading_tags:
                    found = _read_rotations(text, stopwords, written_too)
                else:
                    found = _plain_rotations(filing.without_indicators(filing.mark_article(tag, text)), stopwords)
                yield from (Rotation(collation.words(form), before, after, record.mfn) for form, before, after in found)

    return sorted_on_disk(unsorted())


class PermutedList:
    """Every rotation of some fields, in memory, to be browsed from any keyword."""

    def __init__(self, db: Database, tags: Sequence[int], progress: Progress = silent) -> None:
        self._collation = Collation()
        self.rows = list(rotations(db, tags, db.select(), self._collation, progress, written_too=True))

    def find(self, text: str) -> int:
        """The place in `rows` of the first line at or after a keyword, written or read, in either kana."""
        return bisect_left(self.rows, (self._collation.words(readings.close_up(text)),))
