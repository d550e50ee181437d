"""A database as bytes: the one door to its files for everything above storage."""

import contextlib
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, cast

from isis.errors import DamageError, LimitError, NotFoundError
from isis.language import _
from isis.record import Field, FieldMap
from isis.storage.binary.layouts import DOS_RECORD, MAX_MFN, Layout, find_layout
from isis.storage.creation import create_files
from isis.storage.history.jobs import RunningJob
from isis.storage.index.inverted import InvertedFile
from isis.storage.index.loading import INDEX_EXTENSIONS, load_index
from isis.storage.index.terms import Terms, in_blocks
from isis.storage.masterfile import crossreference as xrf
from isis.storage.masterfile.detection import detect_layout
from isis.storage.masterfile.master import MasterFile, MasterWriter, read_control
from isis.storage.masterfile.prefilter import Prefilter
from isis.storage.masterfile.records import RawField, RawRecord, RecordCodec, batches
from isis.storage.masterfile.scanning import Formatting, Scan
from isis.storage.transactions.volume import Volume

if TYPE_CHECKING:
    from isis.storage.history.recording import Recorder

_PART = 256 * xrf.PER_BLOCK
_REWRITTEN_AT_ONCE = 500
Rewrite = Callable[[int, list[RawField] | None], list[RawField] | None]
"""From an MFN and its fields to its new fields. None stands for a record that is deleted or not there."""


class Store:
    """Each read sees the latest commit of any process. Each write is a transaction, or part of the open one."""

    def __init__(self, volume: Volume, layout: Layout) -> None:
        self.volume = volume
        self.path, self.writable, self.layout = volume.path, volume.writable, layout
        self.notices = volume.notices
        """What was found at opening, and later warnings unless `notify` is set."""
        self.codec = RecordCodec(layout)
        self.index = InvertedFile(volume, layout)
        self.history_size: Callable[[], int] = lambda: 0
        """Gives the bytes that the history may take. With 0, nothing is recorded; a Database sets it."""
        self._job: RunningJob | None = None

    @classmethod
    def open(
        cls,
        master: Path,
        *,
        write: bool = False,
        layout: str | Layout | None = None,
        locate: Callable[[str], Path] | None = None,
    ) -> Self:
        """`locate` gives the path of the file with an extension, whether or not it exists."""
        volume = Volume(master, write=write, locate=locate)
        try:
            with volume as files:
                control = read_control(files["mst"])
                if not files["xrf"].exists():
                    cause = _("the cross-reference file is missing; isis repair rebuilds it")
                    raise DamageError(f"{files['xrf'].path}: {cause}")
                found = replace(find_layout(layout), shift=control.shift) if layout else detect_layout(files)
        except BaseException:
            volume.close()
            raise
        if write and not control.holds_messages and (control.entry_locks > 0 or control.exclusive_lock):
            volume.notify(
                _(
                    "{master}: an older ISIS program has marked this database as in use; close it if it runs",
                    master=master,
                )
            )
        return cls(volume, found)

    @classmethod
    def create(cls, master: Path, layout: str | Layout = "dos") -> Self:
        create_files(master, find_layout(layout))
        return cls.open(master, write=True, layout=layout)

    def close(self) -> None:
        self.volume.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *__: object) -> None:
        self.close()

    @property
    def notify(self) -> Callable[[str], None]:
        """Receives warnings."""
        return self.volume.notify

    @notify.setter
    def notify(self, receiver: Callable[[str], None]) -> None:
        self.volume.notify = receiver

    @property
    def next_mfn(self) -> int:
        with self.volume as files:
            return read_control(files["mst"]).next_mfn

    def read(self, mfn: int) -> RawRecord | None:
        """None for an MFN that is out of range or physically deleted."""
        with self.volume as files:
            return MasterFile(files, self.codec).read(mfn)

    def read_indexed(self, mfn: int) -> RawRecord | None:
        """The version that the index reflects; None if the record was not there, or deleted, then."""
        with self.volume as files:
            return MasterFile(files, self.codec).read_indexed(mfn)

    def records(self, first: int = 1, last: int | None = None, *, deleted: bool = False) -> Iterator[RawRecord]:
        """The active records, and with `deleted` the logically deleted ones too."""
        return self._scan(first, last, deleted).records()

    def scan(
        self,
        first: int,
        last: int | None,
        tags: frozenset[int] | None,
        encoding: str,
        prefilter: Prefilter | None = None,
    ) -> Iterator[tuple[int, FieldMap]]:
        """The wanted fields of the active records, decoded."""
        return self._scan(first, last, prefilter=prefilter).by_tag(tags, encoding)

    def scan_formatted(
        self, first: int, last: int | None, formats: Formatting, encoding: str, prefilter: Prefilter | None = None
    ) -> Iterator[tuple[Any, ...]]:
        """For each active record, its MFN and what each format gives."""
        return self._scan(first, last, prefilter=prefilter).formatted(formats, encoding)

    def scan_fields(self, first: int, last: int | None, encoding: str) -> Iterator[tuple[int, list[Field]]]:
        """All fields of the active records, decoded, in stored order."""
        return self._scan(first, last).fields(encoding)

    def scan_bodies(self, first: int, last: int | None) -> Iterator[tuple[int, bytes, tuple[int, ...], int]]:
        """The active records uncut: MFN, fields end to end, directory and status. The directory is not checked."""
        return self._scan(first, last).bodies()

    def scan_compiled(self, first: int, last: int, kernel: Callable[..., Any], *arguments: object) -> list[Any] | None:
        """What a kernel makes of the active records. None if it declines any."""
        return self._scan(first, last).compiled(kernel, *arguments)

    def active(self, first: int = 1, last: int | None = None) -> list[int]:
        """The MFNs of the active records, from the cross-reference file alone."""
        with self.volume as files:
            pointers = MasterFile(files, self.codec).pointers(max(first, 1), MAX_MFN if last is None else last)
        return [mfn for mfn, pointer in enumerate(pointers, max(first, 1)) if pointer > 0]

    def hidden(self) -> list[int]:
        """The MFNs of active records that lie beyond the stated next MFN, where no job looks."""
        with self.volume as files:
            return MasterFile(files, self.codec).hidden()

    def pending(self) -> Iterator[int]:
        """The MFNs whose changes the index does not have yet."""
        with self.volume as files:
            master = MasterFile(files, self.codec)
            # Every search asks, so the pointers are looked at in parts that fit the processor's cache.
            parts = (
                (first, master.pointers(first, first + _PART - 1)) for first in range(1, master.last_mfn + 1, _PART)
            )
            held = [(first, part) for first, part in parts if next(xrf.flagged(part, master.shift), None) is not None]
        return (first + index for first, part in held for index in xrf.flagged(part, master.shift))

    @contextlib.contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing, and on disk when the outermost one ends."""
        with self.volume.transaction():
            yield

    @property
    def in_transaction(self) -> bool:
        return self.volume.in_transaction

    @property
    def commits(self) -> int:
        """How many transactions were stored through this object. After Ctrl-C, it tells whether the last one was."""
        return self.volume.commits

    @contextlib.contextmanager
    def job(self, kind: str | RunningJob, detail: str = "") -> Iterator[RunningJob]:
        """The changes in this block are one entry of the history. It is no transaction, and may hold many.

        Given the job of an earlier block, it goes on with that one. Within another job, the outer one counts.
        """
        outer = self._job
        self._job = outer or (RunningJob(kind, detail) if isinstance(kind, str) else kind)
        try:
            yield self._job
        finally:
            self._job = outer

    def exclusive(self) -> contextlib.AbstractContextManager[None]:
        """The database lock of a bulk job: others may read, but not write."""
        return self.volume.exclusive()

    def lock_record(self, mfn: int) -> None:
        """Keep others from locking or changing a record until `unlock_record`, or the end of this process."""
        self._check_mfn(mfn)
        self.volume.lock_record(mfn)

    def unlock_record(self, mfn: int) -> None:
        self.volume.unlock_record(mfn)

    def add(self, fields: Sequence[RawField]) -> int:
        with self.volume.transaction() as changes:
            master = MasterWriter(changes, self.codec)
            mfn = master.control.next_mfn
            self._save(master, mfn, None, fields)
        return mfn

    def add_many(self, records: Iterable[Sequence[RawField]]) -> range:
        """Each record is checked before the next is taken."""

        def packed(first: int) -> Iterator[bytes]:
            encode = self.codec.encode
            for mfn, fields in enumerate(records, first):
                try:
                    yield encode(0, fields)
                except LimitError as error:
                    raise LimitError(f"{self.path}, MFN {mfn}: {error}") from None

        with self.transaction():
            return self.add_packed(packed(self.next_mfn))

    def add_packed(self, records: Iterable[bytes]) -> range:
        """Add records that a `RecordCodec` has encoded with any MFN, perhaps in a worker process."""
        with self.volume.transaction() as changes:
            first = self.next_mfn
            long: list[int] = []
            for batch in batches(records):
                master = MasterWriter(changes, self.codec)
                if self.layout.is_dos and max(map(len, batch)) > DOS_RECORD:
                    long += [mfn for mfn, data in enumerate(batch, master.control.next_mfn) if len(data) > DOS_RECORD]
                if recorder := self._recorder(master, bulk=True):
                    for mfn, data in enumerate(batch, master.control.next_mfn):
                        recorder.add(self._job, mfn, None, self.checksum(data))
                with self._naming():
                    master.add(batch)
            self._warn_long(long)
            return range(first, self.next_mfn)

    def checksum(self, packed: bytes) -> int:
        """What the history keeps of an encoded record that is added in bulk."""
        return zlib.crc32(packed[self.codec.leader_size :])

    def put(self, mfn: int, fields: Sequence[RawField]) -> None:
        """Replace, undelete or fill an MFN. Saving what is there already writes nothing."""
        with self._changing(mfn) as master:
            master.pointer(mfn)  # damage in the cross-reference file is not ours to write over
            try:
                current = master.read(mfn)
            except DamageError:
                # Typing a lost record in again is one way to mend it.
                master.set_pointers(mfn, [xrf.erased(master.shift)])
                current = None
            if current is None:
                self._save(master, mfn, None, fields)
            elif current.deleted or current.fields != list(fields):
                self._save(master, mfn, current, fields, any_tag=self._has_no_new_odd_tag(fields, current))

    def rewrite(self, mfns: Iterable[int], change: Rewrite) -> list[int]:
        """Replace, delete or bring back many records, each named once. Gives those that `change` has changed."""
        changed: list[int] = []
        long: list[int] = []
        waiting = iter(mfns)
        with self.volume.transaction() as changes:
            while batch := list(islice(waiting, _REWRITTEN_AT_ONCE)):
                master = MasterWriter(changes, self.codec)
                recorder = self._recorder(master)
                versions = []
                for mfn in batch:
                    self._check_mfn(mfn)
                    old = master.read(mfn)
                    before = _active_fields(old)
                    if (after := change(mfn, before)) == before:
                        continue
                    self.volume.require_unlocked(mfn)
                    fields = (before or []) if after is None else after
                    with self._naming(f", MFN {mfn}"):
                        any_tag = self._has_no_new_odd_tag(fields, old)
                        versions.append(master.prepare(mfn, fields, deleted=after is None, any_tag=any_tag))
                    if recorder:
                        recorder.add(self._job, mfn, before, after)
                with self._naming():
                    master.save_all(versions)
                changed += [each.mfn for each in versions]
                long += [each.mfn for each in versions if len(each.data) > DOS_RECORD and not each.deleted]
            self._warn_long(long)
        return changed

    def _has_no_new_odd_tag(self, fields: Sequence[RawField], old: RawRecord | None) -> bool:
        """A tag that an old program has stored against the rules may stay."""
        highest = self.layout.max_tag
        unusual = {tag for tag, __ in fields if not 0 < tag <= highest}
        return not unusual or (old is not None and unusual <= {tag for tag, __ in old.fields})

    def reserve(self) -> int:
        """Take the next MFN. It has no record until `put`."""
        with self.volume.transaction() as changes, self._naming():
            master = MasterWriter(changes, self.codec)
            master.set_pointers(master.control.next_mfn, [xrf.erased(master.shift)])
            return master.last_mfn

    def delete(self, mfn: int) -> None:
        self._set_deleted(mfn, True)

    def undelete(self, mfn: int) -> None:
        self._set_deleted(mfn, False)

    def undo(self, mfn: int) -> None:
        """Go back to the version that the index reflects. As in Micro CDS/ISIS, a new or indexed record stays."""
        with self._changing(mfn) as master:
            record = self._existing(master, mfn)
            if record.pending and (indexed := master.read_indexed(mfn)):
                if recorder := self._recorder(master):
                    recorder.add(self._job, mfn, _active_fields(record), indexed.fields)
                # A copy, so that the last version in the file stays the right one for a repair.
                with self._naming():
                    [address] = master.append([self.codec.encode(mfn, indexed.fields, any_tag=True)])
                master.set_pointers(mfn, [xrf.pointer_to(address, master.shift)])

    def mark_indexed(self, mfns: Iterable[int]) -> None:
        with self.volume.transaction() as changes:
            master = MasterWriter(changes, self.codec)
            known = sorted(mfn for mfn in mfns if 0 < mfn <= master.last_mfn)
            for __, group in groupby(known, lambda mfn: (mfn - 1) // xrf.PER_BLOCK):
                near = list(group)
                master.mark_indexed(near[0], master.pointers(near[0], near[-1]), [mfn - near[0] for mfn in near])

    def rebuild_index(self, terms: Iterable[tuple[bytes, bytes]]) -> None:
        """Replace the inverted file by (term, stored postings) pairs that ascend by padded term."""
        self.load_index(in_blocks(terms, self.layout.long_key))

    def load_index(self, blocks: Iterable[Terms]) -> None:
        """`rebuild_index`, for terms that come in blocks."""
        with self.volume.transaction() as changes:
            with contextlib.ExitStack() as stack:
                files = {name: stack.enter_context(changes.replacing(name)) for name in INDEX_EXTENSIONS}
                load_index(files, self.layout, blocks)
            master = MasterWriter(changes, self.codec)
            pointers = master.pointers()
            master.mark_indexed(1, pointers, xrf.flagged(pointers, master.shift))

    def _scan(self, first: int, last: int | None, deleted: bool = False, prefilter: Prefilter | None = None) -> Scan:
        return Scan(
            self.volume, self.codec, first, MAX_MFN if last is None else last, deleted=deleted, prefilter=prefilter
        )

    @contextlib.contextmanager
    def _changing(self, mfn: int) -> Iterator[MasterWriter]:
        self._check_mfn(mfn)
        with self.volume.transaction() as changes:
            self.volume.require_unlocked(mfn)
            yield MasterWriter(changes, self.codec)

    def _set_deleted(self, mfn: int, deleted: bool) -> None:
        with self._changing(mfn) as master:
            record = self._existing(master, mfn)
            if record.deleted != deleted:
                self._save(master, mfn, record, record.fields, deleted=deleted, any_tag=True)

    def _existing(self, master: MasterFile, mfn: int) -> RawRecord:
        record = master.read(mfn)
        if record is None:
            raise NotFoundError(_("{path}: there is no record {mfn}", path=self.path, mfn=mfn))
        return record

    def _save(
        self,
        master: MasterWriter,
        mfn: int,
        old: RawRecord | None,
        fields: Sequence[RawField],
        *,
        deleted: bool = False,
        any_tag: bool = False,
    ) -> None:
        recorder = self._recorder(master)
        with self._naming(f", MFN {mfn}"):
            length = master.save(mfn, fields, deleted=deleted, any_tag=any_tag)
        if recorder:
            recorder.add(self._job, mfn, _active_fields(old), None if deleted else list(fields))
        if length > DOS_RECORD and not deleted:
            self._warn_long([mfn])

    def _recorder(self, master: MasterWriter, *, bulk: bool = False) -> "Recorder | None":
        """Who takes the next change for the history, if it is to be recorded. Ask before making the change."""
        changes = master.changes
        if changes.observer is None:
            from isis.storage.history.recording import Recorder

            changes.observer = Recorder(changes, self.path, self.history_size(), not master.last_mfn, self.notify)
        recorder = cast("Recorder", changes.observer)
        return recorder if recorder.wants(self._job, bulk=bulk) else None

    @contextlib.contextmanager
    def _naming(self, place: str = "") -> Iterator[None]:
        try:
            yield
        except LimitError as error:
            raise LimitError(f"{self.path}{place}: {error}") from None

    def _check_mfn(self, mfn: int) -> None:
        if not 0 < mfn <= MAX_MFN:
            raise NotFoundError(
                _(
                    "{path}: there is no record {mfn}: MFNs go from 1 to {max_mfn:,}",
                    path=self.path,
                    mfn=mfn,
                    max_mfn=MAX_MFN,
                )
            )

    def _warn_long(self, mfns: list[int]) -> None:
        if mfns and self.layout.is_dos:
            more = " " + _("and {count:,} more", count=len(mfns) - 1) if len(mfns) > 1 else ""
            cause = _(
                "stored, but longer than the {dos_record:,} bytes that Micro CDS/ISIS for DOS can open",
                dos_record=DOS_RECORD,
            )
            self.notify(f"{self.path}, MFN {mfns[0]}{more}: {cause}")


def _active_fields(record: RawRecord | None) -> list[RawField] | None:
    return None if record is None or record.deleted else record.fields
