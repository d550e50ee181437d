"""Read records in blocks for a program that goes through them in order. One by one takes several times as long."""

from contextlib import suppress
from time import monotonic

from isis.database import Database
from isis.errors import DamageError
from isis.record import Field, Record

_FIRST_BLOCK = 8
_LARGEST_BLOCK = 128
_FRESH_SECONDS = 0.05
"""For how long a block may be used, and so how late a change by someone else may be seen."""


class ReadAhead:
    def __init__(self) -> None:
        self._block: dict[int, list[Field]] = {}
        self._expected = self._block_end = self._streak = 0
        self._stale_at = 0.0

    def forget(self) -> None:
        """To be called before the database is written to, or left."""
        self._block, self._block_end, self._streak = {}, 0, 0

    def read(self, db: Database, mfn: int) -> Record | None:
        """As `Database.read`."""
        now = monotonic()
        if mfn != self._expected or now > self._stale_at:
            self.forget()
            self._stale_at = now + _FRESH_SECONDS
        self._expected = mfn + 1
        self._streak += 1
        if mfn >= self._block_end and self._streak >= _FIRST_BLOCK:
            self._block_end, self._stale_at = mfn + min(self._streak, _LARGEST_BLOCK), now + _FRESH_SECONDS
            with suppress(DamageError):  # reported when the program gets to that record
                self._block = dict(db.store.scan_fields(mfn, self._block_end - 1, db.encoding))
        fields = self._block.pop(mfn, None)
        return db.read(mfn) if fields is None else Record(mfn, fields)
