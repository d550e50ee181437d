"""A program's place in the dictionary, in a term's postings, and among the hits of a search."""

from collections.abc import Iterator, Sequence

from isis.database import Database


class TermCursor:
    """Starts before the first term. Postings are read only when they are asked for."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._key: bytes | None = b""  # None past the last term
        self._following: Iterator[tuple[bytes, int]] | None = None
        self._postings: Iterator[int] | None = None
        self.count = 0
        self.posting = 0

    @property
    def term(self) -> str:
        return self._db.index.text(self._key or b"")

    def find(self, term: str) -> bool:
        """Go to a term, or to the next higher one if it is not there."""
        # Unlike a search, FIND takes blanks at the start to be part of the term.
        key = (b" " * (len(term) - len(term.lstrip(" "))) + self._db.index.key(term)).rstrip(b" ")
        count = self._db.store.index.count(key, keep_empty=True) if key else None
        self._key, self._following, self._postings, self.count = key, None, None, count or 0
        if count is None:
            self.next_term()
        return count is not None

    def next_term(self) -> None:
        if (current := self._key) is not None:
            if self._following is None:
                terms = self._db.store.index.terms(current, keep_empty=True)
                self._following = (entry for entry in terms if entry[0] != current)
            self._key, self.count = next(self._following, (None, 0))
            self._postings = None

    def next_posting(self) -> int:
        """1 for a term's first posting, 0 for a later one, -1 when there are no more."""
        first = self._postings is None
        if self._postings is None:
            self._postings = iter(self._db.store.index.postings(self._key) if self._key else ())
        posting = next(self._postings, None)
        if posting is None:
            return -1
        self.posting = posting
        return int(first)

    def index_changed(self) -> None:
        """Forget the terms that were read ahead."""
        self._following = None


class HitCursor:
    """Leaving the hits, at either end, loses the place until the next `go`."""

    def __init__(self) -> None:
        self._mfns: Sequence[int] = ()
        self._position = 0

    def go(self, mfns: Sequence[int], position: int) -> int:
        """The MFN of a hit, counting from 1; 0 if there is no such hit. Position 0 is before the first."""
        self._mfns, self._position = mfns if 0 <= position <= len(mfns) else (), position
        return mfns[position - 1] if 1 <= position <= len(mfns) else 0

    def advance(self, steps: int) -> int:
        return self.go(self._mfns if steps > 0 else (), self._position + steps)
