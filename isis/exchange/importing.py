"""Import a file into a database, new or old, all or nothing.

The steps: identify the file (`source`, `encodings`); read it (`formats`) and convert its entries (`converting`); store
them (`storing`, `new_database`, `new_definitions`); report (`report`).
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO, Unpack

from isis.database import Database
from isis.database.creation import master_path
from isis.definitions.database_files import find_database
from isis.definitions.settings import Settings
from isis.errors import CancelledError, InputError, IsisError, NotFoundError, WriteError
from isis.exchange import encodings
from isis.exchange.converting import Bad, Converter, batches
from isis.exchange.new_definitions import write_definitions
from isis.exchange.options import MODES, ImportOptions, Location, Mode, check_options
from isis.exchange.reader import ImportJob, Reader
from isis.exchange.report import Report, listed
from isis.exchange.source import Source
from isis.exchange.storing import Loader
from isis.files import SafeFile, companion
from isis.language import _
from isis.marc.standards import field_names
from isis.progress import Progress, silent
from isis.record import Record
from isis.storage.transactions.interrupts import uninterrupted
from isis.text import counted

MAX_INDEXED = 50_000
"""Larger imports leave indexing, which takes longer than they do, for the user to start."""
_Opener = Callable[[Path], Database]


def import_file(
    file: Location,
    database: Database | Location,
    *,
    progress: Progress = silent,
    opener: _Opener | None = None,
    **options: Unpack[ImportOptions],
) -> Report:
    """Add a file's records to an open database, or to the one at a path, which is created if it does not exist.

    If it fails, nothing has changed. `opener` opens a path in place of the plain way, which has no format exits.
    After Ctrl-C, the text of the KeyboardInterrupt says what is stored.
    """
    job = Import(Path(file), options, progress)
    try:
        job.run(database, opener)
    except KeyboardInterrupt:
        if not job.is_stored():
            raise KeyboardInterrupt(_("Nothing was imported.")) from None
        text = _('The records are stored, but not indexed yet; run: isis invert "{path}"', path=job.report.database)
        raise KeyboardInterrupt(f"{text}\n{job.report}") from None
    return job.report


class Import:
    """One import, or one trial of it, which writes nothing and lists every bad record."""

    reader: Reader[Any]

    def __init__(self, file: Path, options: ImportOptions, progress: Progress, *, trial: bool = False) -> None:
        self.source = Source.examine(file, options.get("kind"))
        check_options(options, ImportOptions.__optional_keys__, self.source.kind)
        self._options, self._progress, self._trial = options, progress, trial
        self.report = Report()
        self.names: dict[int, str] = {}
        self.first_records: list[Record] = []
        self.is_stored: Callable[[], bool] = lambda: False

    def run(self, database: Database | Location, opener: _Opener | None) -> None:
        options, report = self._options, self.report
        named = options.get("encoding"), options.get("file_encoding")
        with ExitStack() as stack:
            db = database if isinstance(database, Database) else _existing(Path(database), opener, stack)
            is_new = db is None
            if db is None:
                from isis.exchange.new_database import drafted, refuse_survivors

                master = master_path(str(database), options.get("layout")).absolute()
                refuse_survivors(master)
                choice = encodings.choose(self.source, *named, Settings(companion(master, "toml")))
                report.database, self.is_stored = master, master.exists
                with drafted(master, options.get("layout") or "dos", choice.database, report, self._trial) as draft:
                    self._transfer(draft, choice, is_new)
            else:
                choice = encodings.choose(self.source, *named, db)
                _prepare(db, options.get("layout"), self._trial)
                store, commits = db.store, db.store.commits
                report.database, self.is_stored = db.path, lambda: store.commits > commits
                self._transfer(db, choice, is_new)
            if not self._trial:
                db = stack.enter_context((opener or _open)(master)) if db is None else db
                report.notes += _index(db, report.records, is_new, options.get("index"), self._progress)

    def _transfer(self, db: Database, choice: encodings.Choice, is_new: bool) -> None:
        source, options, report, trial = self.source, self._options, self.report, self._trial
        report.notes += choice.notes
        mode = _mode(db, is_new, options, trial)
        was_empty = db.next_mfn == 1
        unsettled = db.guess is not None and not db.guess.evidence
        with ExitStack() as finishing:
            with _seen_as(db, choice.database), _collecting_warnings(db, report), ExitStack() as transaction:
                if not is_new:
                    transaction.enter_context(db.store.job("import", source.path.name))
                if not trial:
                    transaction.enter_context(db.transaction())
                reader = self.reader = source.kind.load().reader(ImportJob(db, source, choice, options))
                converter = Converter(db, reader, mode, options)
                with source.path.open("rb") as file, _refusing(reader, report, options, trial) as refuse:
                    loader = Loader(db, converter, mode, refuse, report, trial)
                    loader.load(batches(converter, file, self._progress))
                    _check_outcome(source, mode, loader, report)
                self._account(db, loader, mode, choice, is_new)
                if trial:
                    return
                if not is_new:  # so that no Ctrl-C comes between the records and their definitions
                    finishing.enter_context(uninterrupted())
                if choice.database and unsettled:
                    db.settings.set(["encoding"], choice.database)
            if is_new:
                report.notes += write_definitions(db, loader.survey, reader.names, db.path)
                reader.remember(db)
            elif was_empty:
                try:
                    report.notes += write_definitions(db, loader.survey, reader.names)
                except WriteError as error:
                    report.notes.append(_("The records are stored, but not their definitions: {error}", error=error))

    def _account(self, db: Database, loader: Loader, mode: Mode, choice: encodings.Choice, is_new: bool) -> None:
        reader, report = self.reader, self.report
        self.first_records = loader.first_records
        if self._trial:
            standard = field_names(loader.survey.occurrences) if self.source.is_marc else {}
            self.names = standard | reader.names | {each.tag: each.name for each in db.fdt}
        report.notes += reader.notes + _mfn_notes(loader, mode)
        report.add_findings(loader.findings, lambda number: loader.mfns.get(number, number))
        title = reader.title
        if choice.file not in ("ascii", reader.encoding):
            title += ", " + _(
                "from {file_encoding} into {encoding}", file_encoding=choice.file, encoding=reader.encoding
            )
        values = {"records": counted(report.records, "record"), "path": self.source.path, "database": report.database}
        if self._trial:
            report.summary = _("Trial: {records} would go from {path} into {database}. Nothing was written.", **values)
            if report.bad and not self._options.get("skip_bad"):
                report.notes.insert(0, _("Without --skip-bad, the first bad record stops the import"))
        elif is_new:
            report.summary = _(
                "Imported {records} from {path} ({title}) into the new database {database}", title=title, **values
            )
        else:
            report.summary = _("Imported {records} from {path} ({title}) into {database}", title=title, **values)


def _open(path: Path) -> Database:
    return Database(find_database(path))


def _existing(path: Path, opener: _Opener | None, stack: ExitStack) -> Database | None:
    try:
        master = find_database(path).master
    except NotFoundError:
        if path.is_file() or path.name in ("", ".."):
            raise
        return None
    # A folder stands for its only database when opening, but records must not land in one that was not named.
    named = master.stem.lower() in (path.name.lower(), path.stem.lower())
    if not named and path.is_dir():
        raise InputError(
            _(
                "{path}: this is a folder; name a database in it, such as {with_suffix}",
                path=path,
                with_suffix=master.with_suffix(""),
            )
        )
    return stack.enter_context((opener or _open)(master))


def _prepare(db: Database, layout: str | None, trial: bool) -> None:
    if layout and layout.lower() != db.store.layout.name:
        raise InputError(
            _(
                "{path} exists, in the {name} layout; --layout is for a new database",
                path=db.path,
                name=db.store.layout.name,
            )
        )
    if not trial:
        db.enable_writing()


def _mode(db: Database, is_new: bool, options: ImportOptions, trial: bool) -> Mode:
    mode = options.get("mode") or ("load" if is_new else "append")
    if mode not in MODES:
        raise InputError(
            _("'{mode}' is not a way to import; choose from {choices}", mode=mode, choices=", ".join(MODES))
        )
    if mode == "load" and not (options.get("force") or trial) and db.store.active():
        raise WriteError(
            _("{path}: loading replaces all its records; if that is what you want, add --force", path=db.path)
        )
    return mode


def _check_outcome(source: Source, mode: Mode, loader: Loader, report: Report) -> None:
    if report.bad and not report.records and not loader.kept:
        raise InputError(
            _("{path}: no record could be imported; {problems}", path=source.path, problems=report.problems[0])
        )
    if mode == "load" and not report.records and loader.had_records:
        raise InputError(_("{path}: there is no record to load, so the database was left as it was", path=source.path))


def _mfn_notes(loader: Loader, mode: Mode) -> list[str]:
    notes = []
    if loader.kept:
        records = counted(len(loader.kept), "record")
        notes.append(
            _("Passed over {records} whose MFN is in use: {listed}", records=records, listed=listed(loader.kept))
        )
    if loader.replaced and mode == "columns":
        notes.append(_("Of these, {replaced:,} changed the record with the same MFN", replaced=loader.replaced))
    if loader.replaced and mode == "update":
        notes.append(_("Of these, {replaced:,} replaced the record with the same MFN", replaced=loader.replaced))
    if mode in ("merge", "update", "columns") and loader.unnumbered:
        notes.append(
            _(
                "Added {records} with no MFN at the end; --mfn-tag names its field",
                records=counted(loader.unnumbered, "record"),
            )
        )
    return notes


@contextmanager
def _seen_as(db: Database, encoding: str | None) -> Iterator[None]:
    """Let the FDT, an FST and a gizmo table be read in the encoding that the records are about to have."""
    db.reload()
    db.encoding = encoding or db.encoding
    try:
        yield
    finally:
        db.reload()


@contextmanager
def _collecting_warnings(db: Database, report: Report) -> Iterator[None]:
    notify = db.notify
    warnings: list[str] = []
    db.notify = warnings.append
    try:
        yield
    finally:
        db.notify = notify
    report.notes += warnings[:3] + [_("and {count:,} more such warnings", count=len(warnings) - 3)] * (
        len(warnings) > 3
    )


@contextmanager
def _refusing(
    reader: Reader[Any], report: Report, options: ImportOptions, trial: bool
) -> Iterator[Callable[[Bad], None]]:
    """What to do with a bad record: stop, or write it to a file that is made at the first one."""
    path = reader.source.path
    aside: list[BinaryIO] = []

    def refuse(bad: Bad) -> None:
        problem = f"{_('record {mfn}', mfn=bad.number)} ({_(reader.unit)} {bad.entry[0]}): {bad.cause}"
        if trial:
            report.add_problem(problem)
            return
        if not options.get("skip_bad"):
            raise InputError(
                _(
                    "{path}, {problem}\nNothing was imported. With --skip-bad, bad records are set aside.",
                    path=path,
                    problem=problem,
                )
            )
        if not aside:
            extension, head, tail = reader.aside_frame()
            names = (f"{path.stem}.rejected{f'-{number}' * (number > 1)}{extension}" for number in count(1))
            report.rejects = next(each for each in map(path.with_name, names) if not each.exists())
            aside.append(stack.enter_context(SafeFile(report.rejects)))
            aside[0].write(head)
            stack.callback(aside[0].write, tail)
        aside[0].write(reader.set_aside(bad.entry[1]))
        report.add_problem(problem)

    with ExitStack() as stack:
        yield refuse


def _index(db: Database, stored: int, is_new: bool, wanted: bool | None, progress: Progress) -> list[str]:
    """The records are stored by now, so trouble here is a note, not a failure."""
    later = _('they can be searched after: isis invert "{path}"', path=db.path)
    if wanted is False or not stored or not db.files.find("fst"):
        return []
    is_full = is_new or db.store.index.problem
    if wanted is None and (db.next_mfn - 1 if is_full else stored) > MAX_INDEXED:
        return [_("The records are not indexed yet; {later}", later=later)]
    try:
        db.enable_writing()
        db.invert(full=is_new, progress=progress)
    except CancelledError:
        return [_("Indexing was stopped; {later}", later=later)]
    except IsisError as error:
        return [_("The records are stored, but could not be indexed: {error}", error=error)]
    return []
