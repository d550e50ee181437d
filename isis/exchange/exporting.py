"""Export records to a file, which appears whole or not at all."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import count
from pathlib import Path
from typing import Any, Unpack

from isis.database import Database, Selection
from isis.definitions.database_files import find_database
from isis.errors import DamageError, InputError, IsisError
from isis.exchange import kinds, reformat
from isis.exchange.encodings import file_codec
from isis.exchange.options import ExportOptions, Location, check_options
from isis.exchange.report import Report
from isis.exchange.survey import Survey
from isis.exchange.writer import BYTES, Builder, ExportJob, Writer
from isis.files import SafeFile
from isis.findings import Findings
from isis.language import _
from isis.maintenance.damage import hidden_note
from isis.marc import record as marc
from isis.parallel import ordered_map
from isis.progress import Progress, silent
from isis.record import Field
from isis.storage.binary.layouts import MAX_MFN
from isis.storage.masterfile.scanning import past_damage
from isis.text import counted

_BATCH = 2000
_SAMPLED_RECORDS = 200


@dataclass(slots=True)
class _Part:
    items: list[Any] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    findings: Findings = field(default_factory=Findings)
    survey: Survey = field(default_factory=Survey)


_Task = tuple[Selection, int | None]
"""Records, and the new number of the first if they are renumbered."""


class _Worker:
    """Reads, reformats and converts parts of the selection. With no writer, it only surveys them."""

    def __init__(self, db: Database, options: ExportOptions, writer: Writer[Any] | None) -> None:
        self.db, self.writer, self.findings = db, writer, Findings()
        self.steps = []
        self._numbers: dict[int, int] = {}
        if fst := options.get("fst"):
            self.steps.append(reformat.fst_step(db, fst))
        if mapping := options.get("mapping"):
            from isis.marc.mapper import Mapper

            self.steps.append(Mapper(db, Path(mapping), options.get("values") or {}, self.findings))
        if gizmo := options.get("gizmo"):
            self.steps.append(reformat.gizmo_step(db, gizmo, exporting=True))
        if tag := options.get("mfn_tag"):
            self.steps.append(lambda mfn, fields: [(tag, str(mfn)), *fields])
        self._convert = writer.convert if writer else lambda mfn, fields: tuple([tag for tag, __ in fields])
        self._encoding = BYTES if (writer is None or writer.verbatim) and not self.steps else db.encoding
        self._records = self._declined = 0
        self._has_kernel = writer is not None and writer.has_kernel and not self.steps

    @cached_property
    def _build(self) -> Builder | None:
        return self.writer.shortcut() if self.writer and not self.steps else None

    @property
    def is_quick(self) -> bool:
        """While a kernel takes most records, one process is quicker than several, which must hand them over."""
        return self._has_kernel and self._declined <= (self._records + _BATCH) // 10

    def __call__(self, task: _Task) -> _Part:
        part, (selection, number) = _Part(), task
        self._numbers = dict(zip(selection.mfns, count(number))) if number else {}
        if self.writer:
            self.writer.findings = self.findings

        def unreadable(mfn: int, error: DamageError) -> None:
            part.problems.append(f"MFN {mfn}: {error}")

        def plainly(first: int, last: int) -> list[Any]:
            if self._build is None:
                return self._converted(first, last, part, unreadable)
            items = []
            for mfn, body, entries, __ in past_damage(self.db.store.scan_bodies, first, last, unreadable):
                self.findings.record = mfn
                if record := self._build(body, entries):
                    items.append(record)
                else:
                    items += self._converted(mfn, mfn, part, unreadable)
            return items

        def declined(mfn: int) -> list[Any]:
            self._declined += 1
            return self._converted(mfn, mfn, part, unreadable)

        for first, last in selection.runs():
            items = None
            if self.writer and self._has_kernel:
                with suppress(DamageError):  # the plain code names the records
                    items = self.writer.compiled(self.db, first, last, declined)
            part.items += plainly(first, last) if items is None else items
        self._records += len(selection)
        if self.writer is None:
            part.survey.add_all(set(part.items))
            part.items = []
        part.findings = self.findings.take()
        return part

    def _converted(
        self, first: int, last: int, part: _Part, unreadable: Callable[[int, DamageError], None]
    ) -> list[Any]:
        scan, items = partial(self.db.store.scan_fields, encoding=self._encoding), []
        for mfn, fields in past_damage(scan, first, last, unreadable):
            self.findings.record, number = mfn, self._numbers.get(mfn, mfn)
            try:
                if (ready := self._changed(number, fields) if self.steps else fields) is not None:
                    items.append(self._convert(number, ready))
            except IsisError as error:
                part.problems.append(f"MFN {mfn}: {error}")
        return items

    def _changed(self, mfn: int, fields: list[Field]) -> list[Field] | None:
        changed = reformat.apply(self.steps, mfn, fields)
        if changed is None or not (self.writer and self.writer.verbatim):
            return changed
        return [(tag, marc.encode(text, self.db.encoding, str(tag)).decode(BYTES)) for tag, text in changed]


def _start(opener: Callable[[], Database], options: ExportOptions, writer: Writer[Any] | None) -> _Worker:
    return _Worker(opener(), options, writer)


def _parts(
    db: Database, selection: Selection, options: ExportOptions, writer: Writer[Any] | None, progress: Progress
) -> Iterator[_Part]:
    start = options.get("renumber")
    tasks = [(part, start and start + at * _BATCH) for at, part in enumerate(selection.split(_BATCH))]
    here = _Worker(db, options, writer)  # also shows mistakes in an FST or mapping before any process starts

    def parts() -> Iterator[_Part]:
        for done, task in enumerate(tasks):
            if not here.is_quick:
                prepare = partial(_start, db.opener(), options, writer)
                yield from ordered_map(prepare, tasks[done:], db.notify, here=lambda: here)
                return
            yield here(task)

    for done, part in enumerate(parts()):
        progress(done * _BATCH, len(selection))
        yield part


def export_file(
    database: Database | Location, file: Location, *, progress: Progress = silent, **options: Unpack[ExportOptions]
) -> Report:
    """Write the active records of a database, or those of `mfns`, `search` or `selection`, to a file."""
    path = Path(file)
    kind = kinds.for_export(path, options.get("kind"))
    check_options(options, ExportOptions.__optional_keys__, kind)
    with ExitStack() as stack:
        db = database
        if not isinstance(db, Database):
            db = stack.enter_context(Database(find_database(db), options.get("encoding")))
        db.files.refuse_own(path)
        output = SafeFile(path, overwrite=bool(options.get("force")))
        if kind.name == "mapping":
            from isis.marc.mapping import starter

            with output as stream:
                stream.write(starter(db).encode("utf-8", "replace"))
            return Report(
                _("Wrote a mapping for {name} to {path}; edit it, then export with --mapping", name=db.name, path=path)
            )
        if (selection := options.pop("selection", None)) is None:
            selection = db.select(options.get("mfns"), options.get("search"))
        report = Report(database=db.path, notes=hidden_note(db))
        _settle_mapping(db, kind, options, report)
        selection = _ordered(db, selection, kind, options, report, progress)
        encoding = file_codec(named) if (named := options.get("file_encoding")) else None
        job = ExportJob(db, path, kind, options, encoding, lambda: _survey(db, selection, options, progress))
        job.check_encoding()
        writer = kind.load().writer(job)
        with output as stream:
            parts = _parts(db, selection, options, writer, progress)
            writer.write(stream, _accounted(db, parts, bool(options.get("skip_bad")), report))
    title = writer.title or _(kind.title)
    report.summary = _(
        "Exported {records} to {path} ({title})", records=counted(report.records, "record"), path=path, title=title
    )
    return report


def _ordered(
    db: Database, selection: Selection, kind: kinds.Kind, options: ExportOptions, report: Report, progress: Progress
) -> Selection:
    """The records in the order in which they are written. To be numbered without gaps, only the active ones."""
    start, keys = options.get("renumber"), options.get("sort")
    if start is not None and not 0 < start <= MAX_MFN + 1 - len(selection):
        raise InputError(_("--renumber must keep the MFNs between 1 and {max_mfn:,}", max_mfn=MAX_MFN))
    has_no_mfns = kind.text == "bytes" or kind.marc
    if start and has_no_mfns and not any(options.get(each) for each in ("mfn_tag", "mapping", "fst")):
        raise InputError(_("this kind of file ({title}) has no MFNs; give --mfn-tag too", title=_(kind.title)))
    if not (start or keys):
        return selection
    unreadable: list[int] = []
    scans = (
        past_damage(db.store.scan_bodies, *run, lambda mfn, __: unreadable.append(mfn)) for run in selection.runs()
    )
    mfns = [each[0] for scan in scans for each in scan]
    if keys:
        from isis.reports.sorting import Sorting

        sorting = Sorting(db, [keys] if isinstance(keys, str) else keys)
        mfns = [entry.mfn for entry in sorting.entries(Selection(mfns), progress)]
        report.notes += [_("No record has sort key {number}", number=number) for number in sorted(sorting.unfound)]
    return Selection(mfns + unreadable)  # those are named when their turn comes


def _accounted(db: Database, parts: Iterable[_Part], skip_bad: bool, report: Report) -> Iterator[list[Any]]:
    findings = Findings()
    for part in parts:
        if part.problems and not skip_bad:
            advice = _(
                "Nothing was written. With --skip-bad, what does not fit or cannot be read is left out and listed."
            )
            raise InputError(f"{db.path}, {part.problems[0]}\n{advice}")
        for problem in part.problems:
            report.add_problem(problem)
        report.records += len(part.items)
        findings.merge(part.findings)
        yield part.items
    report.add_findings(findings)


def is_marc(db: Database) -> bool:
    """Whether the database holds MARC records, and so needs no mapping."""
    sample = db.sample(_SAMPLED_RECORDS)
    return 2 * sum(marc.looks_like_marc(record.fields) for record in sample) >= len(sample)


def _settle_mapping(db: Database, kind: kinds.Kind, options: ExportOptions, report: Report) -> None:
    """Put the path of the mapping, if one is named or needed, in the options."""
    named = options.get("mapping")
    needed = kind.marc and not options.get("fst") and (db.files.find("map") or not is_marc(db))
    if not named and not needed:
        if options.get("values"):
            raise InputError(_("--set gives values to a mapping, but none is in use"))
        return
    from isis.marc.mapping import fitting_mapping, locate

    options["mapping"] = path = locate(db, named) if named else fitting_mapping(db)
    if path is None:
        raise InputError(
            _(
                "{path} does not hold MARC records, so a mapping must say which field goes where. Export to "
                "{name}.map to get one to fill in, then give it with --mapping; or, if it has the fields of "
                "CDS or ABNCD, give --mapping cds or --mapping abncd",
                path=db.path,
                name=db.name,
            )
        )
    if not named:
        report.notes.append(
            _("Used the mapping {name}, which fits this database; --mapping names another", name=path.name)
        )


def _survey(db: Database, selection: Selection, options: ExportOptions, progress: Progress) -> Survey:
    survey = Survey()
    for part in _parts(db, selection, options, None, progress):
        survey.merge(part.survey)
    return survey
