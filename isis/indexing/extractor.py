"""Run an FST over records: format, split by the line's technique, number the elements, and make keys.

Elements are gathered for many records at a time, so that each distinct one is upper-cased and cut only once.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from isis.definitions.settings import Dialect
from isis.definitions.tables import CharacterTables
from isis.indexing import unspaced
from isis.indexing.keys import make_keys
from isis.indexing.postings import MAX_OCCURRENCE, MAX_POSITION, MFN_SHIFT, OCCURRENCE_SHIFT, TAG_SHIFT
from isis.indexing.techniques import WORDS, Technique, base_technique, make_technique, split_prefix
from isis.pft import Environment, Format
from isis.record import FieldMap, Record

Postings = dict[bytes, list[int]]
"""The postings of each key, ascending."""

_Texts = Iterable[tuple[int, str]]
_UNLIMITED = 0


class Rule(NamedTuple):
    """An FST line with its format compiled."""

    tag: int
    technique: int
    format: Format


@dataclass(frozen=True, slots=True)
class Conventions:
    """Everything besides the FST that decides which keys a record gets."""

    tables: CharacterTables
    dialect: Dialect = "isis"
    key_length: int = 30
    stopwords: frozenset[bytes] = frozenset()
    separator: str = "%"
    reading_tags: frozenset[int] = frozenset()


class _Elements:
    """What one FST line found under one prefix, and where."""

    __slots__ = ("postings", "texts")

    def __init__(self) -> None:
        self.texts: list[str] = []
        self.postings: list[int] = []

    def grouped(self) -> dict[str, list[int]]:
        groups: dict[str, list[int]] = defaultdict(list)
        # The hottest loop of an inversion, left to the interpreter's own iterators.
        deque(map(list.append, map(groups.__getitem__, self.texts), self.postings), 0)
        return groups


def _number(rule: Rule, technique: Technique, texts: _Texts) -> dict[str, _Elements]:
    by_prefix: dict[str, _Elements] = defaultdict(_Elements)
    found = by_prefix[""]
    prefixed, separator, elements_of = rule.technique > WORDS, technique.separator, technique.elements
    field = rule.tag << TAG_SHIFT
    first = field | 1 << OCCURRENCE_SHIFT | 1
    for mfn, text in texts:
        if not text:
            continue
        if "\r" in text:
            text = text.replace("\r", "\n")
        if prefixed:
            prefix, text = split_prefix(text)
            found = by_prefix[prefix]
        if separator not in text and len(text) <= MAX_POSITION:
            elements = elements_of(text)
            start = (mfn << MFN_SHIFT) + first
            found.texts += elements
            found.postings += range(start, start + len(elements))
            continue
        for occurrence, elements in enumerate(technique.occurrences(text), 1):
            # Counts too large for a posting wrap round, as they do in the old programs.
            start = mfn << MFN_SHIFT | field | (occurrence & MAX_OCCURRENCE) << OCCURRENCE_SHIFT
            found.texts += elements
            if len(elements) <= MAX_POSITION:
                found.postings += range(start + 1, start + 1 + len(elements))
            else:
                found.postings += [start | (position + 1) & MAX_POSITION for position in range(len(elements))]
    return by_prefix


class Extractor:
    def __init__(self, rules: Sequence[Rule], environment: Environment, conventions: Conventions) -> None:
        self._environment = environment
        self._conventions = conventions
        self._rules = [
            (rule, make_technique(rule.technique, conventions.tables, conventions.dialect, conventions.separator))
            for rule in rules
        ]
        used = [rule.format.tags for rule in rules]
        self.tags = None if None in used or conventions.reading_tags else frozenset().union(*filter(None, used))
        """The fields that `scanned` needs. If None, only `postings` will do."""
        self.reads_other_records = any(rule.format.reads_other_records for rule in rules)
        """If so, a change to one record can change the terms of another."""

    def postings(self, records: Sequence[Record]) -> Postings:
        collected: Postings = {}
        for rule, technique in self._rules:
            if self._has_readings(rule):
                self._collect_readings(rule, technique, records, collected)
            else:
                self._collect(rule, technique, self._texts(rule, records), collected)
        return _sorted(collected)

    def scanned(self, rows: Sequence[tuple[int, FieldMap]]) -> Postings:
        """The same as `postings`, for the rows of `Store.scan`."""
        collected: Postings = {}
        for rule, technique in self._rules:
            run = rule.format.bind(self._environment, _UNLIMITED)
            self._collect(rule, technique, [(mfn, run(mfn, fields)) for mfn, fields in rows], collected)
        return _sorted(collected)

    def elements(self, record: Record) -> list[tuple[int, str]]:
        """(identifier, text) in the order found, whole and in their own case: for sorting and reformatting."""
        found = []
        for rule, technique in self._rules:
            for prefix, elements in _number(rule, technique, self._texts(rule, [record])).items():
                kept = zip(elements.texts, self._significant(rule, elements.texts), strict=True)
                found += [(rule.tag, prefix + text) for text, keep in kept if keep and text.strip()]
        return found

    def _texts(self, rule: Rule, records: Iterable[Record]) -> Iterator[tuple[int, str]]:
        return ((record.mfn, rule.format.run(record, self._environment, _UNLIMITED)) for record in records)

    def _significant(self, rule: Rule, texts: list[str]) -> list[bool]:
        stopwords = self._conventions.stopwords
        if texts and stopwords and base_technique(rule.technique) == WORDS:
            return [word not in stopwords for word in self._conventions.tables.upper_lines(texts)]
        return list(map(bool, texts))

    def _keys(self, rule: Rule, prefix: str, texts: list[str]) -> list[bytes]:
        conventions = self._conventions
        keys = make_keys(texts, prefix, conventions.tables, conventions.key_length, conventions.dialect)
        return [key if keep else b"" for key, keep in zip(keys, self._significant(rule, texts), strict=True)]

    def _collect(self, rule: Rule, technique: Technique, texts: _Texts, collected: Postings) -> None:
        for prefix, elements in _number(rule, technique, texts).items():
            groups = elements.grouped()
            for key, postings in zip(self._keys(rule, prefix, list(groups)), groups.values(), strict=True):
                if (known := collected.setdefault(key, postings)) is not postings:
                    known += postings

    def _has_readings(self, rule: Rule) -> bool:
        tags = self._conventions.reading_tags
        return bool(tags if rule.format.tags is None else tags & rule.format.tags)

    def _collect_readings(
        self, rule: Rule, technique: Technique, records: Sequence[Record], collected: Postings
    ) -> None:
        views = (view for record in records for view in unspaced.views(record, self._conventions.reading_tags))
        links: set[tuple[bytes, int]] = set()
        for prefix, elements in _number(rule, technique, self._texts(rule, views)).items():
            for text, postings in elements.grouped().items():
                for key in self._keys(rule, prefix, unspaced.access_points(text)):
                    links.update((key, posting) for posting in postings)
        for key, posting in links:
            collected.setdefault(key, []).append(posting)


def _sorted(collected: Postings) -> Postings:
    collected.pop(b"", None)
    deque(map(list.sort, collected.values()), 0)
    return collected
