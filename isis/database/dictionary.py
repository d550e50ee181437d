"""The terms of the inverted file as text, and the character tables that turn a text into a key."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import NamedTuple

from isis.database.record_file import RecordFile
from isis.definitions.byte_tables import CARRIER, ByteTables
from isis.definitions.settings import Dialect
from isis.definitions.table_choices import other_tables, own_tables, table_choices
from isis.definitions.tables import CharacterTables
from isis.indexing.keys import cut_key
from isis.indexing.postings import Posting, unpack


@dataclass(frozen=True, slots=True)
class Style:
    """`tables` is a key of `Index.choices`, or a file. `dialect` is for the techniques, not for the formats."""

    tables: str
    dialect: Dialect
    more_letters: str = ""
    kept_capitals: str = ""
    alphabet: str = ""
    """The tables that say what a letter is, if they are not those of the capitals."""
    dropped_letters: str = ""
    unchanged: str = ""
    """Small letters that get no capital."""
    bytewise: bool = False
    """Whether tables for single bytes were used on text of several bytes a character."""
    splits_characters: bool = False
    """Whether a long key is cut even in the middle of a character."""
    keeps_case: bool = False
    """Whether only words are upper-cased unless the format does it, as in the UTF-8 mx of ABCD."""
    ignores_stopwords: bool = False


class Finding(NamedTuple):
    """`current` is False if the sample showed that a full inversion would give another index.

    `other_lines` is True if that is because lines of the FST were added, removed or rewritten.
    """

    style: Style
    current: bool
    other_lines: bool = False


class Dictionary(ABC):
    """Which tables built the stored index is found out only when a text needs it: ASCII seldom does."""

    def __init__(self, db: RecordFile) -> None:
        self.db = db
        self.adoptions = 0
        self._style: Style | None = None
        self._tables: CharacterTables | None = None
        self._key_tables: CharacterTables | None = None
        self._others: dict[str, tuple[dict[str, CharacterTables], dict[str, CharacterTables]]] = {}

    # Tables

    @cached_property
    def choices(self) -> dict[str, CharacterTables]:
        return table_choices(self.db.files, self.db.encoding)

    @cached_property
    def finding(self) -> Finding:
        """How the stored index was built, and whether it still agrees with the records and the FST."""
        from isis.database.style_memory import StyleNote

        note, finding = StyleNote(self.db), self._examine()
        if not self.db.store.index.problem:
            note.write(asdict(finding.style))
        return finding

    def settle(self, style: Style) -> None:
        """The index has just been built in this style."""
        from isis.database.style_memory import StyleNote

        self.finding = Finding(style, True)
        StyleNote(self.db).write(asdict(style))

    @cached_property
    def _remembered(self) -> Style | None:
        from isis.database.style_memory import StyleNote

        traits = StyleNote(self.db).read()
        with suppress(TypeError):
            return Style(**traits) if isinstance(traits, dict) else None
        return None

    @abstractmethod
    def _examine(self) -> Finding: ...

    @property
    def style(self) -> Style:
        return self._style or ("finding" not in vars(self) and self._remembered) or self.finding.style

    @property
    def knows_style(self) -> bool:
        """False if asking for it would start an examination."""
        return bool(self._style or "finding" in vars(self) or self._remembered)

    def adopt(self, style: Style | None) -> None:
        """Use this style from now on; with None, the one found in the stored index."""
        self._style, self._tables, self._key_tables = style, None, None
        self.adoptions += 1

    def candidates(self, *, bytewise: bool = False) -> tuple[dict[str, CharacterTables], dict[str, CharacterTables]]:
        """All the tables that may give the capitals, and all that may give the letters."""
        encoding = CARRIER if bytewise else self.db.encoding
        if encoding not in self._others:
            named = table_choices(self.db.files, encoding) if bytewise else self.choices
            capitals, alphabets = other_tables(self.db.files, encoding)
            self._others[encoding] = named | capitals, named | alphabets
        return self._others[encoding]

    def tables_of(self, style: Style) -> CharacterTables:
        """Those that make its keys. A table that is not there, as beside a copy of the database, is the usual one."""
        if style.tables in self.choices and not (style.alphabet or style.bytewise):
            tables = self.choices[style.tables]
        else:
            capitals, alphabets = self.candidates(bytewise=style.bytewise)
            tables = capitals.get(style.tables, capitals["unicode"])
            tables = tables.with_alphabet(alphabets.get(style.alphabet, tables))
        tables = tables.with_letters(style.more_letters, style.dropped_letters)
        tables = tables.keeping(style.kept_capitals, style.unchanged)
        return ByteTables(self.db.encoding, tables) if style.bytewise else tables

    @property
    def key_tables(self) -> CharacterTables:
        if self._key_tables is None:
            self._key_tables = self.tables_of(self.style)
        return self._key_tables

    @property
    def tables(self) -> CharacterTables:
        """For displays and sorting: those of the keys, unless they garble the text."""
        if self._tables is None:
            self._tables = self.choices["unicode"] if self.style.bytewise else self.key_tables
        return self._tables

    @cached_property
    def _plain_ascii(self) -> bool:
        own, __ = own_tables(self.db.files, self.db.encoding)
        return own is None or own.keeps_ascii

    def upper(self, text: str) -> str:
        return text.upper() if text.isascii() and self._plain_ascii else (self._tables or self.tables).upper(text)

    def key_upper(self, text: str) -> str:
        return text.upper() if text.isascii() and self._plain_ascii else self.key_tables.upper(text)

    # The dictionary

    def encode(self, text: str, tables: CharacterTables | None = None) -> bytes | None:
        """Upper-cased and encoded, but not cut. None if the encoding lacks one of the characters."""
        try:
            return (tables.upper if tables else self.key_upper)(text).encode(self.db.encoding, "surrogateescape")
        except UnicodeEncodeError:
            return None

    def key(self, term: str) -> bytes:
        """A term as the dictionary would hold it: upper-cased, trimmed and cut."""
        term = term.strip(" \t\r\n")
        data = self.encode(term)
        if data is None:
            # No term has such a character, so it only has to sort after the others.
            data = b"".join(self.encode(character) or b"\xff" for character in term)
        return cut_key(data, self.db.store.layout.long_key, self.db.encoding)

    def text(self, key: bytes) -> str:
        return key.decode(self.db.encoding, "surrogateescape")

    def terms(self, start: str = "") -> Iterator[tuple[str, int]]:
        return ((self.text(key), count) for key, count in self.db.store.index.terms(self.key(start) if start else b""))

    def terms_before(self, term: str) -> Iterator[tuple[str, int]]:
        """The dictionary backwards, from just before a term."""
        return ((self.text(key), count) for key, count in self.db.store.index.terms_before(self.key(term)))

    def postings(self, term: str) -> list[Posting]:
        try:
            key = term.encode(self.db.encoding, "surrogateescape")
        except UnicodeEncodeError:
            return []
        return list(map(unpack, self.db.store.index.postings(key)))

    def mfns(self, term: str) -> list[int]:
        return self.db.store.index.mfns(self.key(term))

    def count(self, term: str) -> int:
        return self.db.store.index.count(self.key(term)) or 0
