"""The middle of an import: the file is read in batches, and its entries become records that are ready to store."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from io import BytesIO
from itertools import islice
from typing import Any, BinaryIO, NamedTuple

from isis.database import Database
from isis.database.selection import MfnRanges
from isis.errors import InputError, IsisError
from isis.exchange import reformat
from isis.exchange.options import ImportOptions, Mode
from isis.exchange.reader import Entry, RawFields, Reader, parse_mfn
from isis.exchange.survey import Survey
from isis.findings import Findings
from isis.language import _
from isis.parallel import ordered_map
from isis.progress import Progress
from isis.storage.masterfile.records import RecordCodec

_BATCH = 2000
_BATCH_BYTES = 2**22
_Task = tuple[int, Iterable[Entry]]


class Bad(NamedTuple):
    number: int
    entry: Entry
    cause: str


class Numbered(NamedTuple):
    """A record that asks for a certain MFN."""

    mfn: int
    packed: bytes
    number: int
    entry: Entry


@dataclass(slots=True)
class Batch:
    records: list[bytes | Numbered | Bad] = field(default_factory=list)
    """Plain bytes are a record ready to be stored under the next MFN."""
    numbers: Sequence[int] = ()
    """Of those records, in the file."""
    survey: Survey = field(default_factory=Survey)
    findings: Findings = field(default_factory=Findings)
    packed: int = 0
    """How many of the records went the quick way."""

    @property
    def is_plain(self) -> bool:
        return set(map(type, self.records)) <= {bytes}

    def after(self, count: int) -> "Batch":
        """With its records numbered as they are when so many come before them. None may have been passed over."""
        findings = Findings()
        findings.merge(self.findings, count)
        return Batch(self.records, range(count + 1, count + 1 + len(self.records)), self.survey, findings)


class Converter:
    """The work that needs no database, which other processes can do unless there are `steps`."""

    def __init__(self, db: Database, reader: Reader[Any], mode: Mode, options: ImportOptions) -> None:
        self.reader, self.layout, self.keeps_mfns = reader, db.store.layout, mode != "append"
        self.mfn_tag = options.get("mfn_tag")
        self.ranges = MfnRanges.parse(options.get("mfns") or "")
        self.steps = _steps(db, options)

    @property
    def takes_all(self) -> bool:
        """Whether every record goes in as it is, whatever its number."""
        return not self.steps and not self.mfn_tag and self.ranges.is_all

    def prepare(self) -> Callable[[_Task], Batch]:
        return self._convert

    def prepare_for_stretches(self) -> Callable[[range], Batch]:
        return self._convert_stretch

    def _convert_stretch(self, stretch: range) -> Batch:
        with self.reader.source.path.open("rb") as file:
            return self._convert_data(_read(file, stretch))

    def _convert_data(self, data: bytes) -> Batch:
        findings = self.reader.findings = Findings()
        if not (packed := self.reader.pack(data, RecordCodec(self.layout))):
            return self._convert((1, self.reader.entries(BytesIO(data))))
        numbers = range(1, len(packed.records) + 1)
        batch = Batch([*packed.records], numbers, findings=findings, packed=len(packed.records) - len(packed.unusual))
        batch.survey.add_all(packed.patterns)
        return batch

    def converted(self, file: BinaryIO, stretches: list[range]) -> Generator[Batch, None, None]:
        """While a kernel takes most records, this process is quicker than others, which must hand them over."""
        records = declined = 0
        for done, stretch in enumerate(stretches):
            if not self.reader.has_kernel or declined > _BATCH + records // 10:
                yield from ordered_map(self.prepare_for_stretches, stretches[done:])
                return
            batch = self._convert_data(_read(file, stretch))
            records, declined = records + len(batch.records), declined + len(batch.records) - batch.packed
            yield batch

    def _convert(self, task: _Task) -> Batch:
        numbers: list[int] = []
        batch, codec = Batch(numbers=numbers), RecordCodec(self.layout)
        findings = self.reader.findings = batch.findings
        keep = batch.records.append
        patterns = set()
        for number, entry in enumerate(task[1], task[0]):
            findings.record = number
            try:
                if changed := self._change(number, *self.reader.parse(entry[1])):
                    mfn, fields = changed
                    packed = codec.encode(0, fields)
                    keep(Numbered(mfn, packed, number, entry) if mfn and self.keeps_mfns else packed)
                    numbers.append(number)
                    patterns.add(tuple([tag for tag, __ in fields]))
            except IsisError as error:
                keep(Bad(number, entry, str(error)))
                numbers.append(number)
        batch.survey.add_all(patterns)
        return batch

    def _change(self, number: int, mfn: int | None, fields: RawFields) -> tuple[int | None, RawFields] | None:
        reader = self.reader
        if self.mfn_tag:
            numbers = [data for tag, data in fields if tag == self.mfn_tag]
            if len(numbers) != 1:
                raise InputError(_("it must have field {mfn_tag} once, to give its MFN", mfn_tag=self.mfn_tag))
            mfn = parse_mfn(numbers[0].decode(reader.encoding, "replace").removeprefix("##^a"))  # as MARC has it
            fields = [(tag, data) for tag, data in fields if tag != self.mfn_tag]
        if (mfn or number) not in self.ranges:
            return None
        if not self.steps:
            return mfn, fields
        texts = [(tag, data.decode(reader.encoding, "surrogateescape")) for tag, data in fields]
        changed = reformat.apply(self.steps, mfn or number, texts)
        return None if changed is None else (mfn, [(tag, reader.stored(tag, text)) for tag, text in changed])

    def amended(self, entry: Entry, old: RawFields, new: RawFields) -> RawFields:
        """For `--mode columns`: a stored record, changed only in what the entry has a place for."""
        reader = self.reader
        texts = [(tag, data.decode(reader.encoding, "surrogateescape")) for tag, data in old]
        if not self.steps and (changed := reader.amend(entry[1], texts)) is not None:
            unchanged = dict(zip(texts, old, strict=True))
            fields = [
                unchanged.get((tag, text)) or (tag, reader.stored(tag, text))
                for tag, text in changed
                if tag != self.mfn_tag or (tag, text) in unchanged
            ]
        else:
            fields = _with_tags_replaced(old, new)
        RecordCodec(self.layout).encode(0, fields, any_tag=True)  # refuses a record that has grown too long
        return fields


def _read(file: BinaryIO, stretch: range) -> bytes:
    file.seek(stretch.start)
    return file.read(len(stretch))


def _with_tags_replaced(old: RawFields, new: RawFields) -> RawFields:
    """The new occurrences of a tag take the place of its first old one."""
    waiting: dict[int, RawFields] = {}
    for each in new:
        waiting.setdefault(each[0], []).append(each)
    given, fields = set(waiting), []
    for tag, data in old:
        fields += waiting.pop(tag, []) if tag in given else [(tag, data)]
    return fields + [each for group in waiting.values() for each in group]


def _steps(db: Database, options: ImportOptions) -> list[reformat.Step]:
    steps = []
    if gizmo := options.get("gizmo"):
        steps.append(reformat.gizmo_step(db, gizmo, exporting=False))
    if search := (options.get("search") or "").strip():
        if not search.startswith("?"):
            raise InputError(
                _("a file has no index, so --search needs a free-text search, such as \"? v24 : 'water'\"")
            )
        steps.append(reformat.condition_step(db, search[1:], "--search"))
    if fst := options.get("fst"):
        steps.append(reformat.fst_step(db, fst))
    return steps


def batches(converter: Converter, file: BinaryIO, progress: Progress) -> Iterator[Batch]:
    """Stretches of the file are converted on their own. One with a bad record may have been cut in the wrong place.

    So it is cut again, as part of the whole file. If that disagrees, or is often needed, so is all the rest.
    """
    reader, done, position, again = converter.reader, 0, 0, 0
    stretches = reader.stretches(file) if converter.takes_all else []
    with closing(converter.converted(file, stretches)) as converted:
        for count, (stretch, batch) in enumerate(zip(stretches, converted, strict=True)):
            progress(stretch.start, reader.source.size)
            if batch.is_plain:
                yield batch.after(done)
                done += len(batch.records)
            elif (again := again + 1) <= 2 + count // 10 and (entries := _entries_of(stretch, reader, file)):
                yield converter.prepare()((done + 1, entries))
                done += len(entries)
            else:
                break
            position = stretch.stop
    if position < reader.source.size:
        file.seek(position)
        tasks = _tasks(reader, file, done + 1, progress)
        yield from map(converter.prepare(), tasks) if converter.steps else ordered_map(converter.prepare, tasks)


def _entries_of(stretch: range, reader: Reader[Any], file: BinaryIO) -> list[Entry]:
    """Empty unless the next entry starts where the stretch stops."""
    file.seek(stretch.start)
    entries: list[Entry] = []
    for entry in reader.entries(file):
        if entry[0] >= stretch.stop:
            return entries if entry[0] == stretch.stop else []
        entries.append(entry)
    return []


def _tasks(reader: Reader[Any], file: BinaryIO, number: int, progress: Progress) -> Iterator[_Task]:
    entries = reader.entries(file)
    while chunk := _take(entries, file):
        progress(file.tell(), reader.source.size)
        yield number, chunk
        number += len(chunk)


def _take(entries: Iterator[Entry], file: BinaryIO) -> list[Entry]:
    """A batch, which is shorter when records are long."""
    chunk: list[Entry] = []
    limit = file.tell() + _BATCH_BYTES
    while len(chunk) < _BATCH and file.tell() <= limit and (more := list(islice(entries, _BATCH // 40))):
        chunk += more
    return chunk
