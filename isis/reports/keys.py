"""Sort keys: what an FST takes from a record, as headings to show and texts to file by."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import PureWindowsPath
from typing import NamedTuple

from isis.database import Database
from isis.definitions import readings
from isis.definitions.fst import FstLine, parse_fst
from isis.definitions.tables import unicode_tables
from isis.definitions.wordlists import parse_stopwords
from isis.errors import FormatError, InputError, NotFoundError
from isis.indexing.techniques import WORDS, base_technique, has_prefix, make_technique, split_prefix
from isis.language import _
from isis.record import Record, split_subfields
from isis.reports import filing
from isis.storage.masterfile.scanning import past_damage
from isis.vocabulary.folding import match_key

_FIELD = re.compile(r"[vV]?(\d{1,5})(?:\^([^\W_]))?")
_TERM = re.compile(r"<([^<>]*)>")
_TERM_LIST = re.compile(r">\s*<")
_SAMPLE = 1000
_FST_LINE = re.compile(r"\s*\d+\s+\d\s+\S")
_NEXT_LINE = re.compile(r"\s\+\s(?=\s*\d+\s+\d\s)")
_FILING_MARK = re.compile(r"(?<!>)<([^<>]*)>(?!<)")
# Heading mode would remove filing marks before they are seen, so they pass through the format in disguise.
_OPEN, _CLOSE = "\ue000", "\ue001"
_UNDISGUISED = {ord(_OPEN): "<", ord(_CLOSE): ">"}


class Element(NamedTuple):
    tag: int
    shown: str
    filed: str


def stopwords_of(db: Database, name: str = "") -> frozenset[str]:
    """The database's own, or those of another .STW file beside them."""
    text, path = db.definition("stw", PureWindowsPath(name).stem)
    if name and not text:
        raise NotFoundError(_("{path}: there is no such stopword file", path=path))
    return frozenset(map(match_key, parse_stopwords(text)))


class _FieldKey:
    """Each occurrence of a field or subfield; or each <term>, where the field is a list of those."""

    def __init__(self, db: Database, tag: int, subfield: str) -> None:
        self.tags, self.has_exits = frozenset([tag]), False
        self._tag, self._subfield = tag, subfield.lower()
        self._listed = _holds_terms(db, tag)

    def texts(self, record: Record) -> Iterator[tuple[int, str]]:
        for whole in record.occurrences(self._tag):
            marked = whole if self._listed else filing.mark_article(self._tag, whole)
            parts = [marked]
            if self._subfield:
                parts = [text for code, text in split_subfields(marked) if code.lower() == self._subfield]
            for text in parts:
                for each in (self._listed and _TERM.findall(text)) or [text]:
                    yield self._tag, each


def _holds_terms(db: Database, tag: int) -> bool:
    """As the FST says, or as the first records show: `<one><two>` is a list, where `<The> end` is not."""
    selector = re.compile(rf"v0*{tag}(?!\d)", re.IGNORECASE)
    if any(base_technique(rule.technique) == 2 and selector.search(rule.format) for rule in db.fst):
        return True
    scan = partial(db.store.scan, tags=frozenset([tag]), encoding="latin-1")
    sample = past_damage(scan, 1, min(db.next_mfn - 1, _SAMPLE), lambda *__: None)
    lists = [bool(_TERM_LIST.search(text)) for __, fields in sample for text in fields.get(tag, ()) if "<" in text]
    return 4 * sum(lists) > len(lists)


class _FstKey:
    """The elements that FST lines make."""

    def __init__(self, db: Database, rules: list[FstLine], stopwords: str) -> None:
        self._db = db
        self._rules = [(rule, db.formats.compile(rule.format, _("sort key"))) for rule in rules]
        for __, compiled in self._rules:
            compiled.check()
        self.tags = frozenset(tag for __, compiled in self._rules for tag in compiled.tags or ())
        self.has_exits = any(compiled.tags is None for __, compiled in self._rules)
        self._stopwords = stopwords_of(db, stopwords)
        tables = unicode_tables(db.encoding)
        # A per cent sign in the data is no separator, unless the format writes one itself.
        self._techniques = [
            make_technique(rule.technique, tables, db.dialect, "%" if "%" in rule.format else "\0") for rule in rules
        ]

    def texts(self, record: Record) -> Iterator[tuple[int, str]]:
        disguised = Record(record.mfn, [(tag, self._disguised(tag, text)) for tag, text in record.fields])
        for (rule, compiled), technique in zip(self._rules, self._techniques, strict=True):
            kind = base_technique(rule.technique)
            text = compiled.run(record if kind in (2, 3) else disguised, self._db.formats, 0).translate(_UNDISGUISED)
            prefix, text = split_prefix(text) if text and has_prefix(rule.technique) else ("", text)
            if kind == WORDS:
                text = filing.shown(readings.written(text) if self.tags & self._db.reading_tags else text)
            for each in chain.from_iterable(technique.occurrences(text)):
                if kind != WORDS or match_key(each) not in self._stopwords:
                    yield rule.tag, prefix + each

    def _disguised(self, tag: int, text: str) -> str:
        if self.tags and tag not in self.tags:
            return text
        return _FILING_MARK.sub(rf"{_OPEN}\1{_CLOSE}", filing.mark_article(tag, text))


def _parse(db: Database, source: str, stopwords: str) -> _FieldKey | _FstKey:
    if not source:
        raise InputError(_("a sort key is empty; give a tag, a format or an FST line"))
    if found := _FIELD.fullmatch(source):
        return _FieldKey(db, int(found[1]), found[2] or "")
    if source.startswith("@"):
        text, path = db.definition("fst", source[1:].removesuffix(".fst").removesuffix(".FST"))
        if not text.strip():
            raise NotFoundError(_("{path}: there is no such FST to sort by", path=path))
        return _FstKey(db, parse_fst(text, path), stopwords)
    if _FST_LINE.match(source):
        return _FstKey(db, parse_fst(_NEXT_LINE.sub("\n", source), _("sort key")), stopwords)
    if named := [each.tag for each in db.fdt if match_key(each.name) == match_key(source)]:
        return _FieldKey(db, named[0], "")
    return _FstKey(db, [FstLine(1, 0, source)], stopwords)


class SortKey:
    """From a field (`70`, `26^b`, `Title`), a format, FST lines joined by ` + `, or `@NAME` for an FST file."""

    def __init__(self, db: Database, source: str, stopwords: str = "") -> None:
        self._key = _parse(db, source.strip(), stopwords)
        self.tags, self.has_exits = self._key.tags, self._key.has_exits
        self._has_readings = bool(self.tags & db.reading_tags)

    def elements(self, record: Record) -> Iterator[Element]:
        try:
            for tag, whole in self._key.texts(record):
                if "^" not in whole and "<" not in whole and "#" not in whole and not self._has_readings:
                    if heading := whole.strip():
                        yield Element(tag, heading, heading)
                    continue
                written = spoken = filing.without_indicators(whole)
                if self._has_readings:
                    written, spoken = readings.displayed(written), readings.filed(spoken)
                if heading := filing.shown(written):
                    yield Element(tag, heading, filing.filed(spoken))
        except FormatError as error:
            error.mfn = record.mfn
            raise
