"""The inverted file of one database, in terms of text."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from isis.definitions.tables import CharacterTables, dos_tables, unicode_tables
from isis.progress import Progress, silent

if TYPE_CHECKING:
    from isis.database.database import Database

Posting = tuple[int, int, int, int]


class Index:
    def __init__(self, db: "Database") -> None:
        self._db = db

    @cached_property
    def tables(self) -> CharacterTables:
        db = self._db
        return dos_tables(db.encoding) if db.encoding == "cp437" else unicode_tables(db.encoding)

    def key(self, term: str) -> bytes:
        """A term as the dictionary would hold it: upper-cased, trimmed and cut."""
        data = self.tables.upper(term.strip()).encode(self._db.encoding, "surrogateescape")
        return data[: self._db.store.layout.long_key].rstrip()

    def terms(self, start: str = "") -> Iterator[tuple[str, int]]:
        encoding = self._db.encoding
        for key, count in self._db.store.index.terms(self.key(start) if start else b""):
            yield key.decode(encoding, "surrogateescape"), count

    def postings(self, term: str) -> list[Posting]:
        packed = self._db.store.index.postings(term.encode(self._db.encoding, "surrogateescape"))
        return [(each >> 40, each >> 24 & 0xFFFF, each >> 16 & 0xFF, each & 0xFFFF) for each in packed]

    def mfns(self, term: str) -> list[int]:
        return self._db.store.index.mfns(self.key(term))

    def count(self, term: str) -> int:
        return self._db.store.index.count(self.key(term)) or 0

    def invert(self, *, full: bool = False, mfns: Iterable[int] | None = None, progress: Progress = silent) -> int:
        raise NotImplementedError
