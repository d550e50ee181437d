"""Run an FST over records: format, split by the line's technique, number the elements, and make keys.

Elements are gathered for many records at a time, so that each distinct one is upper-cased and cut only once.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, islice, repeat
from operator import mul
from typing import Any, NamedTuple

from isis.definitions.settings import Dialect
from isis.definitions.tables import CharacterTables
from isis.indexing import unspaced
from isis.indexing.gathering import Gathering
from isis.indexing.keys import make_keys
from isis.indexing.postings import MAX_OCCURRENCE, MAX_POSITION, MFN_SHIFT, OCCURRENCE_SHIFT, TAG_SHIFT, TYPE_CODE
from isis.indexing.sorting import Run, sorted_run
from isis.indexing.techniques import (
    WORDS,
    Technique,
    base_technique,
    has_prefix,
    make_technique,
    names_record,
    split_prefix,
    split_record,
)
from isis.pft import Environment, Format
from isis.pft.bulk import Bulk
from isis.record import FieldMap, Record
from isis.storage import Store

Postings = dict[bytes, "array[int]"]
"""The postings of each key, ascending."""

_Texts = Iterable[tuple[int, str]]
_Groups = dict[str, "array[int]"]
_Formatted = tuple[int, Iterable[tuple[Collection[int], Iterable[str]]]]
"""A number of records, and for each format some of their MFNs with the texts."""
_UNLIMITED = 0
_BATCH = 128
"""So many records stay in the processor's cache while all formats run on them."""
_ELEMENTS = 1024
"""Likewise, while their keys are made."""
_new_list = array(TYPE_CODE).__copy__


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
    splits_characters: bool = False
    keeps_case: bool = False


def _ascending(postings: Iterable[int]) -> "array[int]":
    return array(TYPE_CODE, sorted(postings))


def _new_groups() -> dict[str, _Groups]:
    return defaultdict(lambda: defaultdict(_new_list))


def _number(rule: Rule, technique: Technique, texts: _Texts, by_prefix: dict[str, _Groups]) -> dict[str, _Groups]:
    """Adds the postings of each element, under each prefix. This is the hottest loop of an inversion."""
    groups = by_prefix[""]
    prefixed, separator, elements_of = has_prefix(rule.technique), technique.separator, technique.elements
    field = rule.tag << TAG_SHIFT
    first = field | 1 << OCCURRENCE_SHIFT
    if names_record(rule.technique):
        texts = [named for mfn, text in texts if text and (named := split_record(mfn, text))]
    for mfn, text in texts:
        if not text:
            continue
        if "\r" in text:
            text = text.replace("\r", "\n")
        if prefixed:
            prefix, text = split_prefix(text)
            groups = by_prefix[prefix]
        posting = (mfn << MFN_SHIFT) + first
        if len(text) > MAX_POSITION or (separator in text and text.count(separator) >= MAX_OCCURRENCE):
            _number_wrapping(groups, mfn << MFN_SHIFT | field, technique.occurrences(text))
        elif separator in text:
            for elements in technique.occurrences(text):
                for each, element in enumerate(elements, posting + 1):
                    groups[element].append(each)
                posting += 1 << OCCURRENCE_SHIFT
        else:
            for element in elements_of(text):
                posting += 1
                groups[element].append(posting)
    return by_prefix


def _number_wrapping(groups: _Groups, field: int, occurrences: list[list[str]]) -> None:
    """Counts too large for a posting wrap round, as they do in the old programs."""
    for posting, element in sorted(
        (field | (occurrence & MAX_OCCURRENCE) << OCCURRENCE_SHIFT | position & MAX_POSITION, element)
        for occurrence, elements in enumerate(occurrences, 1)
        for position, element in enumerate(elements, 1)
    ):
        groups[element].append(posting)


class _Collection:
    def __init__(self) -> None:
        self._postings: Postings = {}
        self._unsorted: set[bytes] = set()

    def add(self, lists: Iterable[tuple[bytes, "array[int]"]]) -> None:
        setdefault = self._postings.setdefault
        for key, postings in lists:
            if key and (known := setdefault(key, postings)) is not postings:
                known += postings
                self._unsorted.add(key)

    def finish(self) -> Postings:
        self._postings.update({key: _ascending(self._postings[key]) for key in self._unsorted})
        return self._postings


class _Batch:
    """Some records, and which of them have each field."""

    def __init__(self, rows: Iterable[tuple[int, FieldMap]]) -> None:
        self.rows = dict(rows)
        self._holders: dict[int, list[int]] = defaultdict(list)
        for mfn, fields in self.rows.items():
            for tag in fields:
                self._holders[tag].append(mfn)

    def texts(self, compiled: Format, run: Callable[[int, FieldMap], str]) -> tuple[Collection[int], Iterable[str]]:
        """MFNs and their texts. An FST for MARC has many lines for fields that few records have."""
        rows = self.rows
        holders = [self._holders[tag] for tag in compiled.tags or ()]
        if not compiled.depends_on_fields_alone or len(rows) in map(len, holders):
            return rows, map(run, rows, rows.values())
        mfns = holders[0] if len(holders) == 1 else sorted(set[int]().union(*holders))
        texts = map(run, mfns, map(rows.__getitem__, mfns))
        if len(mfns) == len(rows) or not (of_others := run(1, {})):
            return mfns, texts
        return rows, (dict.fromkeys(rows, of_others) | dict(zip(mfns, texts, strict=True))).values()


def _in_columns(rows: Iterator[tuple[Any, ...]]) -> Iterator[_Formatted]:
    while batch := list(islice(rows, _BATCH)):
        mfns, *columns = zip(*batch, strict=True)
        yield len(mfns), zip(repeat(mfns), columns)


class Extractor:
    def __init__(self, rules: Sequence[Rule], environment: Environment, conventions: Conventions) -> None:
        self._environment = environment
        self._conventions = conventions
        self._rules = [
            (rule, make_technique(rule.technique, conventions.tables, conventions.dialect, conventions.separator))
            for rule in rules
        ]
        by_source = defaultdict(list)
        for number, rule in enumerate(rules):
            by_source[rule.format.source.strip(" ,")].append(number)
        self._sharers = list(by_source.values())
        """The lines of each format, which share its work."""
        self._formats = [rules[numbers[0]].format for numbers in self._sharers]
        self._bulk = Bulk(self._formats, environment)
        used = [rule.format.tags for rule in rules]
        self.tags = None if None in used or conventions.reading_tags else frozenset().union(*filter(None, used))
        """The fields that `run_of` needs. If None, only `postings` will do."""
        self.names_records = any(names_record(rule.technique) for rule in rules)
        """If so, the postings of a record may carry the MFN of another."""
        self.reads_other_records = self.names_records or any(rule.format.reads_other_records for rule in rules)
        """If so, a change to one record can change the terms of another."""

    def postings(self, records: Sequence[Record]) -> Postings:
        """The records must ascend by MFN."""
        collected = _Collection()
        if self.tags is not None:
            self._gather(self._formatted((record.mfn, record.by_tag()) for record in records), collected, None)
            return collected.finish()
        for rule, technique in self._rules:
            if self._has_readings(rule):
                self._collect_readings(rule, technique, records, collected)
            else:
                self._add(rule, _number(rule, technique, self._texts(rule, records), _new_groups()), collected)
        return collected.finish()

    def run_of(self, store: Store, first: int, last: int, encoding: str) -> tuple[Run, int]:
        """The same as `postings`, but sorted, for a range of records; and their number."""
        collected, compiled = _Collection(), Gathering.start(self._conventions)
        if self._bulk.kernel(last - first + 1):
            batches = _in_columns(store.scan_formatted(first, last, self._bulk, encoding))
        else:
            batches = self._formatted(store.scan(first, last, self.tags, encoding))
        count = self._gather(batches, collected, compiled)
        run = sorted_run(collected.finish())
        return compiled.finish(run) if compiled else run, count

    def _formatted(self, rows: Iterable[tuple[int, FieldMap]]) -> Iterator[_Formatted]:
        runs = [each.bind(self._environment, _UNLIMITED) for each in self._formats]
        rows = iter(rows)
        while (batch := _Batch(islice(rows, _BATCH))).rows:
            yield len(batch.rows), map(batch.texts, self._formats, runs)

    def _gather(self, batches: Iterable[_Formatted], collected: _Collection, compiled: Gathering | None) -> int:
        """Gives the number of records."""
        lines = [(rule, technique, _new_groups()) for rule, technique in self._rules]
        count = 0
        for records, columns in batches:
            count += records
            for numbers, (mfns, made) in zip(self._sharers, columns, strict=True):
                texts = list(made)
                for rule, technique, by_prefix in map(lines.__getitem__, numbers if any(texts) else ()):
                    if not (compiled and compiled.gather(rule, mfns, texts, by_prefix)):
                        _number(rule, technique, zip(mfns, texts, strict=True), by_prefix)
        for rule, _, by_prefix in lines:
            self._add(rule, by_prefix, collected)
        return count

    def elements(self, record: Record) -> list[tuple[int, str]]:
        """(identifier, text) in the order found, whole and in their own case: for sorting and reformatting."""
        found = []
        for rule, technique in self._rules:
            for prefix, groups in _number(rule, technique, self._texts(rule, [record]), _new_groups()).items():
                kept = filter(str.strip, compress(groups, self._significant(rule, list(groups))))
                ordered = sorted((posting, text) for text in kept for posting in groups[text])
                found += [(rule.tag, prefix + text) for _, text in ordered]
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
        upper = not conventions.keeps_case or base_technique(rule.technique) == WORDS
        keys = make_keys(
            texts,
            prefix,
            conventions.tables,
            conventions.key_length,
            conventions.dialect,
            upper=upper,
            split=conventions.splits_characters,
        )
        if not (prefix or (conventions.stopwords and base_technique(rule.technique) == WORDS)):
            return keys  # that of an empty text is empty already
        return list(map(mul, keys, self._significant(rule, texts)))

    def _add(self, rule: Rule, by_prefix: dict[str, _Groups], collected: _Collection) -> None:
        for prefix, groups in by_prefix.items():
            elements = iter(groups)
            lists = map(_ascending, groups.values()) if names_record(rule.technique) else iter(groups.values())
            while some := list(islice(elements, _ELEMENTS)):
                collected.add(zip(self._keys(rule, prefix, some), lists, strict=False))

    def _has_readings(self, rule: Rule) -> bool:
        tags = self._conventions.reading_tags
        return bool(tags if rule.format.tags is None else tags & rule.format.tags)

    def _collect_readings(
        self, rule: Rule, technique: Technique, records: Sequence[Record], collected: _Collection
    ) -> None:
        views = (view for record in records for view in unspaced.views(record, self._conventions.reading_tags))
        found: dict[bytes, set[int]] = defaultdict(set)
        for prefix, groups in _number(rule, technique, self._texts(rule, views), _new_groups()).items():
            for text, postings in groups.items():
                for key in self._keys(rule, prefix, unspaced.access_points(text)):
                    found[key].update(postings)
        collected.add((key, _ascending(postings)) for key, postings in found.items())
