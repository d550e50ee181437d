"""The inverted file of one database, in terms of text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from isis.definitions.table_choices import own_tables, table_choices
from isis.definitions.tables import CharacterTables
from isis.errors import FormatError
from isis.indexing.keys import cut_key
from isis.indexing.postings import Posting, unpack
from isis.progress import Progress, silent
from isis.record import Record

if TYPE_CHECKING:
    from isis.database.database import Database
    from isis.database.index_style import Finding, Style
    from isis.definitions.fst import FstLine
    from isis.indexing.extractor import Extractor, Rule
    from isis.pft import Format

__all__ = ["Index", "Link", "Posting"]

_FORMATS_KEPT = 1024


class Link(NamedTuple):
    """One term of a record, and where it stands."""

    term: str
    tag: int
    occurrence: int
    position: int


class Index:
    """Which tables built the stored index is found out only when a text needs it: ASCII seldom does."""

    def __init__(self, db: "Database") -> None:
        self._db = db
        self._style: Style | None = None
        self._tables: CharacterTables | None = None
        self._definitions: object = None

    # Tables

    @cached_property
    def choices(self) -> dict[str, CharacterTables]:
        return table_choices(self._db.files, self._db.encoding)

    @cached_property
    def finding(self) -> "Finding":
        """How the stored index was built, and whether it still agrees with the records and the FST."""
        from isis.database.index_style import examine

        return examine(self._db)

    @property
    def style(self) -> "Style":
        return self._style or self.finding.style

    def adopt(self, style: "Style | None") -> None:
        """Use this style from now on; with None, the one found in the stored index."""
        self._style, self._tables = style, None

    @property
    def tables(self) -> CharacterTables:
        if self._tables is None:
            style = self.style
            self._tables = self.choices[style.tables].with_letters(style.more_letters).keeping(style.kept_capitals)
        return self._tables

    @cached_property
    def _plain_ascii(self) -> bool:
        own, _ = own_tables(self._db.files, self._db.encoding)
        return own is None or own.keeps_ascii

    def upper(self, text: str) -> str:
        return text.upper() if text.isascii() and self._plain_ascii else (self._tables or self.tables).upper(text)

    # The dictionary

    def encode(self, text: str) -> bytes | None:
        """Upper-cased and encoded, but not cut. None if the encoding lacks one of the characters."""
        try:
            return self.upper(text).encode(self._db.encoding, "surrogateescape")
        except UnicodeEncodeError:
            return None

    def key(self, term: str) -> bytes:
        """A term as the dictionary would hold it: upper-cased, trimmed and cut."""
        term = term.strip(" \t\r\n")
        data = self.encode(term)
        if data is None:
            # No term has such a character, so it only has to sort after the others.
            data = b"".join(self.encode(character) or b"\xff" for character in term)
        return cut_key(data, self._db.store.layout.long_key, self._db.encoding)

    def text(self, key: bytes) -> str:
        return key.decode(self._db.encoding, "surrogateescape")

    def terms(self, start: str = "") -> Iterator[tuple[str, int]]:
        return ((self.text(key), count) for key, count in self._db.store.index.terms(self.key(start) if start else b""))

    def terms_before(self, term: str) -> Iterator[tuple[str, int]]:
        """The dictionary backwards, from just before a term."""
        return ((self.text(key), count) for key, count in self._db.store.index.terms_before(self.key(term)))

    def postings(self, term: str) -> list[Posting]:
        try:
            key = term.encode(self._db.encoding, "surrogateescape")
        except UnicodeEncodeError:
            return []
        return list(map(unpack, self._db.store.index.postings(key)))

    def mfns(self, term: str) -> list[int]:
        return self._db.store.index.mfns(self.key(term))

    def count(self, term: str) -> int:
        return self._db.store.index.count(self.key(term)) or 0

    # Field select tables

    def rules(self, fst: "Sequence[FstLine]", name: str = "", *, indexing: bool = True) -> "list[Rule]":
        """Compile the lines of an FST. The first syntax error is raised: placed in the file, if that has a `name`."""
        from isis.indexing.extractor import Rule

        rules = []
        for number, line in enumerate(fst, 1):
            head = f"{line.tag} {line.technique} "
            compiled = self._compile(line.format, f"{name or 'FST'}, the format after '{head.strip()}'", indexing)
            try:
                compiled.check()
            except FormatError as error:
                if name and error.source == line.format:
                    error.name = name
                    error.shift("\n" * ((line.line or number) - 1) + head)
                raise
            rules.append(Rule(line.tag, line.technique, compiled))
        return rules

    @cached_property
    def _compile(self) -> "Callable[[str, str, bool], Format]":
        from isis.pft import compile_format

        db = self._db

        @lru_cache(_FORMATS_KEPT)
        def compiled(source: str, name: str, indexing: bool) -> "Format":
            return compile_format(source, dialect=db.dialect, name=name, include=db.formats.source, indexing=indexing)

        return compiled

    def own_rules(self) -> "list[Rule]":
        return self.rules(self._db.fst, str(self._db.files.path("fst")))

    def extractor(self, rules: "Sequence[Rule]", stopwords: Iterable[str] | None = None) -> "Extractor":
        """With no stopwords given, the database's own are used, exactly as its file has them."""
        from isis.definitions.wordlists import parse_stopwords
        from isis.indexing.extractor import Conventions, Extractor

        db = self._db
        layout = db.store.layout
        words = parse_stopwords(db.definition("stw")[0]) if stopwords is None else map(self.upper, stopwords)
        encoded = (word.encode(db.encoding, "ignore" if stopwords else "surrogateescape") for word in words)
        conventions = Conventions(
            self.tables,
            self.style.dialect,
            layout.long_key,
            frozenset(word[: layout.short_key] if stopwords is None else word for word in encoded),
            db.installation.occurrence_separator,
            db.reading_tags,
        )
        return Extractor(rules, db.formats, conventions)

    def preview(self, record: Record, fst: "Sequence[FstLine] | None" = None) -> list[Link]:
        """The terms that an FST (by default the database's) gives a record, in the order of their postings."""
        postings = self.extractor(self.own_rules() if fst is None else self.rules(fst)).postings([record])
        ordered = sorted((posting, key) for key, each in postings.items() for posting in each)
        return [Link(self.text(key), *unpack(posting)[1:]) for posting, key in ordered]

    def elements(
        self, fst: "Sequence[FstLine]", *, name: str = "", stopwords: Iterable[str] | None = (), upper: bool = False
    ) -> Callable[[Record], list[tuple[int, str]]]:
        """For sorting and reformatting: a function from a record to its (identifier, element) pairs, never cut."""
        elements = self.extractor(self.rules(fst, name, indexing=False), stopwords).elements
        return (lambda record: [(tag, self.upper(text)) for tag, text in elements(record)]) if upper else elements

    # Inversion

    def follow_definitions(self) -> None:
        """Take notice if the FST or the stopwords were edited while the database was open."""
        definitions = self._db.definition("fst"), self._db.definition("stw")
        if definitions != self._definitions:
            self._definitions = definitions
            vars(self._db).pop("fst", None)
            vars(self).pop("finding", None)
            self.adopt(None)

    def invert(
        self, *, full: bool = False, mfns: Iterable[int] | None = None, tables: str = "", progress: Progress = silent
    ) -> int:
        """See `Database.invert`. `tables` names one of `choices` to rebuild with, whatever the index now shows."""
        from isis.database.inversion import invert

        return invert(self._db, full, mfns, tables, progress)

    def expected(self, progress: Progress = silent) -> Iterator[tuple[bytes, bytes]]:
        """What the index should hold now, with waiting records as they were last indexed.

        Keys with their postings (8 bytes each, big-endian), in dictionary order.
        """
        from isis.database.extraction import sorted_terms

        with sorted_terms(self._db, progress, as_indexed=True) as (terms, _):
            yield from terms

    def write_link_files(self, progress: Progress = silent) -> list[Path]:
        """Write LN1 and LN2 (in record order), and LK1 and LK2 (sorted), beside the master file."""
        from isis.database.link_files import write_link_files

        return write_link_files(self._db, progress)
