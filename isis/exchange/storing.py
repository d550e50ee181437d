"""The storing step of an import: each record gets its MFN, as the mode says."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from typing import cast

from isis.database import Database
from isis.errors import DamageError, IsisError
from isis.exchange.converting import Bad, Batch, Converter, Numbered
from isis.exchange.options import Mode
from isis.exchange.reader import RawFields
from isis.exchange.report import Report
from isis.exchange.survey import Survey
from isis.findings import Findings
from isis.language import _
from isis.record import Record
from isis.storage import RawRecord

FIRST_RECORDS = 3
_SUBFIELD = re.compile(rb"\^([0-9A-Za-z])")


class Loader:
    """Stores batches, inside the caller's transaction. In a trial it does everything but write."""

    def __init__(
        self, db: Database, converter: Converter, mode: Mode, refuse: Callable[[Bad], None], report: Report, trial: bool
    ) -> None:
        self._db, self._converter, self._trial = db, converter, trial
        self._store, self._mode, self._refuse, self._report = db.store, mode, refuse, report
        self._waiting: list[bytes] = []
        self._next = self._store.next_mfn
        self._reused = 1 if mode == "load" else self._next
        """The next of the old MFNs that a load gives to a record without one."""
        self._old_next = self._next
        self._written = bytearray(self._next)
        """1 for each MFN that this import has stored."""
        self.kept: list[int] = []
        self.replaced = self.unnumbered = 0
        self.had_records = self._next > 1
        self.survey, self.findings = Survey(), Findings()
        self.mfns: dict[int, int] = {}
        """The MFNs of the records that have findings, by their numbers in the file, perhaps only where they differ."""
        self.first_records: list[Record] = []

    def load(self, converted: Iterable[Batch]) -> None:
        for batch in converted:
            self.survey.merge(batch.survey)
            if batch.is_plain and self._reused >= self._old_next:
                self._waiting = cast(list[bytes], batch.records)
                self.unnumbered += len(batch.records)
                mfns: Iterable[int] = range(self._next, self._next + len(batch.records))
            else:
                mfns = [self._accept(record, batch.findings) for record in batch.records]
            self._flush()
            if batch.findings and not (isinstance(mfns, range) and mfns == batch.numbers):
                stored = {number: mfn for number, mfn in zip(batch.numbers, mfns, strict=True) if mfn}
                batch.findings.keep(stored)
                self.mfns |= {number: stored[number] for each in batch.findings for number in each.records}
            self.findings.merge(batch.findings)
        self._report.records = self._written.count(1)
        if self._mode == "load" and not self._trial:
            for mfn in self._store.active(1, self._old_next - 1):
                if not self._written[mfn]:
                    self._store.delete(mfn)

    def _accept(self, record: bytes | Numbered | Bad, findings: Findings) -> int:
        """The MFN that the record gets, or 0."""
        if isinstance(record, bytes):
            return self._add(record)
        if isinstance(record, Numbered):
            return self._place(record, findings)
        self._refuse(record)
        return 0

    def _add(self, packed: bytes) -> int:
        self.unnumbered += 1
        while self._reused < self._old_next and self._written[self._reused]:
            self._reused += 1
        if self._reused < self._old_next:
            return self._put(self._reused, self._fields(packed))
        self._waiting.append(packed)
        return self._next + len(self._waiting) - 1

    def _flush(self) -> None:
        if self._waiting:
            for mfn, packed in enumerate(self._waiting[:FIRST_RECORDS], self._next):
                self._show(mfn, self._fields(packed))
            self._next = self._next + len(self._waiting) if self._trial else self._store.add_packed(self._waiting).stop
            self._written += b"\1" * len(self._waiting)
            self._waiting = []

    def _place(self, record: Numbered, findings: Findings) -> int:
        mfn = record.mfn
        if mfn == self._next + len(self._waiting):
            self._waiting.append(record.packed)
            return mfn
        self._flush()
        if mfn < self._next and self._written[mfn]:
            cause = _("an earlier record of the file has taken MFN {mfn}", mfn=mfn)
            self._refuse(Bad(record.number, record.entry, cause))
            return 0
        taken = mfn < self._old_next and bool(self._store.active(mfn, mfn))
        if taken and self._mode == "merge":
            self.kept.append(mfn)
            return 0
        fields = self._fields(record.packed)
        if taken and self._mode == "columns":
            try:
                fields = self._converter.amended(record.entry, self._old(mfn), fields)
            except IsisError as error:
                self._refuse(Bad(record.number, record.entry, str(error)))
                return 0
        elif taken and self._mode == "update":
            findings.record = record.number
            self._name_removed(mfn, fields, findings)
        self.replaced += taken
        return self._put(mfn, fields)

    def _old(self, mfn: int) -> RawFields:
        return record.fields if (record := self._store.read(mfn)) else []

    def _name_removed(self, mfn: int, new: RawFields, findings: Findings) -> None:
        try:
            old = self._old(mfn)
        except DamageError:  # importing a record again is one way to mend it
            return
        if old == new:
            return
        gone = Counter(tag for tag, __ in old) - Counter(tag for tag, __ in new)
        parts = [(tag, "") for tag in gone]
        parts += sorted(part for part in _subfields(old) - _subfields(new) if part[0] not in gone)
        for tag, code in parts:
            text = _(
                "Removed field {field}, or an occurrence of it, since the file does not have it; --mode columns "
                "keeps what the file has no column for",
                field=f"{tag}{code} {self._db.fdt.name(tag)}".strip(),
            )
            findings.add(text)

    def _fields(self, packed: bytes) -> RawFields:
        codec = self._store.codec
        return codec.fields(codec.leader(packed), packed)

    def _show(self, mfn: int, fields: RawFields) -> None:
        if len(self.first_records) < FIRST_RECORDS:
            self.first_records.append(self._db.decode(RawRecord(mfn, fields)))

    def _put(self, mfn: int, fields: RawFields) -> int:
        self._show(mfn, fields)
        if not self._trial:
            self._store.put(mfn, fields)
        self._next = max(self._next, mfn + 1)
        self._written += bytes(self._next - len(self._written))
        self._written[mfn] = 1
        return mfn


def _subfields(fields: RawFields) -> set[tuple[int, str]]:
    return {(tag, f"^{code.decode().lower()}") for tag, data in fields for code in _SUBFIELD.findall(data)}
