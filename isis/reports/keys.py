"""Sort keys: what an FST takes from a record, as headings to show and texts to file by."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from isis.database import Database
from isis.definitions import readings
from isis.definitions.fst import FstLine, parse_fst
from isis.definitions.tables import unicode_tables
from isis.definitions.wordlists import parse_stopwords
from isis.errors import InputError, NotFoundError
from isis.indexing.techniques import WORDS, base_technique, make_technique, split_prefix
from isis.record import Record
from isis.reports import filing
from isis.vocabulary.folding import match_key

_FST_LINE = re.compile(r"\s*\d+\s+\d\s+\S")
_NEXT_LINE = re.compile(r"\s\+\s(?=\s*\d+\s+\d\s)")
_FILING_MARK = re.compile(r"(?<!>)<([^<>]*)>(?!<)")
# Heading mode would remove filing marks before they are seen, so they pass through the format in disguise.
_OPEN, _CLOSE = "\ue000", "\ue001"
_UNDISGUISED = {ord(_OPEN): "<", ord(_CLOSE): ">"}


@dataclass(frozen=True, slots=True)
class Element:
    tag: int
    shown: str
    filed: str


def stopwords_of(db: Database) -> frozenset[str]:
    return frozenset(map(match_key, parse_stopwords(db.definition("stw")[0])))


def _rules(db: Database, source: str) -> list[FstLine]:
    source = source.strip()
    if source.startswith("@"):
        text, path = db.definition("fst", source[1:].removesuffix(".fst").removesuffix(".FST"))
        if not text.strip():
            raise NotFoundError(f"{path}: there is no such FST to sort by")
        return parse_fst(text, path)
    if _FST_LINE.match(source):
        return parse_fst(_NEXT_LINE.sub("\n", source), "sort key")
    if not source:
        raise InputError("a sort key is empty; give a tag, a format or an FST line")
    if found := re.fullmatch(r"(\d{1,5})(\^\w)?", source):
        # A bare tag gives each <term> of a field that is a list of them, and else each occurrence.
        selector = f"v{source}"
        listed = _holds_terms(db, int(found[1]))
        return [FstLine(int(found[1]), 2, selector) if listed else FstLine(int(found[1]), 0, f"({selector}/)")]
    return [FstLine(1, 0, source)]


def _holds_terms(db: Database, tag: int) -> bool:
    return any(
        rule.technique in (2, 6) and re.search(rf"v0*{tag}(?!\d)", rule.format, re.IGNORECASE) for rule in db.fst
    )


class SortKey:
    """From a tag (`70`, `26^b`), a format, FST lines joined by ` + `, or `@NAME` for an FST file."""

    def __init__(self, db: Database, source: str) -> None:
        self._db = db
        self._rules = [(rule, db.formats.compile(rule.format, "sort key")) for rule in _rules(db, source)]
        for _, compiled in self._rules:
            compiled.check()
        self.tags = frozenset(tag for _, compiled in self._rules for tag in compiled.tags or ())
        self._has_readings = bool(self.tags & db.reading_tags)
        self._stopwords = stopwords_of(db)
        tables = unicode_tables(db.encoding)
        # A per cent sign in the data is no separator, unless the format writes one itself.
        self._techniques = [
            make_technique(rule.technique, tables, db.dialect, "%" if "%" in rule.format else "\0")
            for rule, _ in self._rules
        ]

    def elements(self, record: Record) -> Iterator[Element]:
        for (rule, compiled), technique in zip(self._rules, self._techniques, strict=True):
            kind = base_technique(rule.technique)
            text = compiled.run(record if kind in (2, 3) else self._disguised(record), self._db.formats, 0)
            text = text.translate(_UNDISGUISED)
            prefix, text = split_prefix(text) if text and rule.technique > WORDS else ("", text)
            if kind == WORDS:
                text = filing.shown(readings.written(text) if self._has_readings else text)
            for occurrence in technique.occurrences(text):
                for each in occurrence:
                    if kind != WORDS or match_key(each) not in self._stopwords:
                        yield from self._element(rule.tag, prefix + each)

    def _disguised(self, record: Record) -> Record:
        wanted = self.tags
        fields = [
            (
                tag,
                _FILING_MARK.sub(rf"{_OPEN}\1{_CLOSE}", filing.mark_article(tag, text))
                if not wanted or tag in wanted
                else text,
            )
            for tag, text in record.fields
        ]
        return Record(record.mfn, fields)

    def _element(self, tag: int, text: str) -> Iterator[Element]:
        text = filing.without_indicators(text)
        written, spoken = (readings.displayed(text), readings.filed(text)) if self._has_readings else (text, text)
        if heading := filing.shown(written):
            yield Element(tag, heading, filing.filed(spoken))
