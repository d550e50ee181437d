"""The formats of one database, and the surroundings in which they run."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from isis.database.dictionary import Dictionary
from isis.database.record_file import RecordFile
from isis.database.selection import Selection
from isis.definitions import readings
from isis.definitions.abcd.folders import FORMATS
from isis.definitions.fdt import FieldDefinition, FieldTable, plain_format
from isis.errors import FormatError, IsisError, NotFoundError
from isis.language import _
from isis.pft import Format, compile_format
from isis.pft.bulk import Bulk
from isis.pft.environment import Setup
from isis.record import ExitCaller, Record

if TYPE_CHECKING:
    from isis.pft.running.styles import StyledText


class Formats:
    """Also the `isis.pft.Environment` of the database."""

    def __init__(
        self,
        db: RecordFile,
        dictionary: Dictionary,
        search: Callable[[str], Sequence[int]],
        other: Callable[[str], "Formats"],
        load_exits: Callable[[], ExitCaller],
    ) -> None:
        self._dictionary = dictionary
        self._search = search
        self._other = other
        self._load_exits = load_exits
        self._db = db
        self.name = db.name
        self.upper = dictionary.upper
        self.encoding = db.encoding
        self.setup = Setup(db.installation.is_dos, db.installation.date_order)
        self.compile: Callable[..., Format] = lru_cache(maxsize=128)(self._compile)
        """`compile(source, name="")`, remembered for the next call."""
        self._bulk = lru_cache(2)(lambda compiled, width, styled, _style: Bulk([compiled], self, width, styled=styled))

    def _compile(self, source: str, name: str = "") -> Format:
        return compile_format(source, dialect=self._db.dialect, name=name, include=self.source)

    def path(self, name: str) -> Path:
        """The file of a format that is named as ISIS does (`CDS1`), or with a path or an extension."""
        files = self._db.files
        name = name.strip()
        file_name = name if Path(name).suffix else f"{name}.pft"
        if any(mark in name for mark in "/\\:"):
            return self._file(file_name)
        return files.path(Path(file_name).suffix[1:], Path(file_name).stem)

    def _file(self, name: str) -> Path:
        abcd = self._db.files.abcd
        found = abcd and (abcd.named(name) or abcd.locate(name))
        return found or self._db.installation.resolve(name, self._db.files.folder())

    def source(self, name: str) -> str:
        """The text for `@name` inside a format. In ABCD the .par has the first word on which file that is."""
        abcd = self._db.files.abcd
        return self._db.read_definition((abcd and abcd.named(name)) or self.path(name))

    def load(self, name: str) -> Format:
        return self.choose(self.path(name))

    def names(self) -> list[str]:
        """The formats that exist, those of the FDT first."""
        present = {name.upper(): name for name in self._db.files.names("pft")}
        listed = [name.upper() for name in (*self._db.fdt.formats, self.name)]
        return [present[name] for name in dict.fromkeys([*listed, *present]) if name in present]

    @property
    def default_name(self) -> str | None:
        """The database's own display format, if it has one."""
        return next((name for name in self._own_names if self._db.files.find("pft", name)), None)

    @property
    def _own_names(self) -> list[str]:
        return [*(self._db.abcd.formats if self._db.abcd else self._db.fdt.formats[:1]), self.name]

    def default_path(self) -> Path | None:
        """The file of the database's own display format.

        ABCD has one for each language, and a translation that does not compile gives way to the next, with a notice.
        """
        if (abcd := self._db.files.abcd) is None:
            return self.path(self.default_name) if self.default_name else None
        for name in dict.fromkeys(self._own_names):
            for path in [*abcd.versions(FORMATS, f"{name}.pft")] or filter(None, [self._db.files.find("pft", name)]):
                try:
                    self.choose(path).check()
                except IsisError as error:
                    self._db.report(_("{error}\nThis format is passed over.", error=error))
                else:
                    return path
        return None

    def choose(self, source: str | Path | None = None) -> Format:
        """A format from its text, `@NAME` or a file. None is the database's own, or else one of every field."""
        if source is None:
            source = self.default_path() or self._every_field()
        if isinstance(source, str) and re.fullmatch(r"@[^\s,]+", source):
            source = self.path(source[1:])
        if isinstance(source, Path):
            return self.compile(self._db.read_definition(source), str(source))
        return self.compile(source)

    def _every_field(self) -> str:
        db = self._db
        tags = {tag for __, fields in db.store.scan(1, db.next_mfn - 1, None, "latin-1") for tag in fields}
        return plain_format(FieldTable([FieldDefinition(tag, db.fdt.name(tag) or str(tag)) for tag in sorted(tags)]))

    def for_display(self, record: Record) -> Record:
        """The record with readings and keyword spaces hidden, in the fields that have them."""
        if not (tags := self._db.reading_tags):
            return record
        fields = [(tag, readings.displayed(text) if tag in tags else text) for tag, text in record.fields]
        return Record(record.mfn, fields, record.deleted)

    def display(self, compiled: Format, record: Record, width: int = 79) -> str:
        return compiled.run(self.for_display(record), self, width)

    def styled(self, compiled: Format, record: Record, width: int = 79) -> "StyledText":
        """As `display`, with the font commands obeyed. An error names the record."""
        try:
            return compiled.run_styled(self.for_display(record), self, width)
        except FormatError as error:
            error.mfn = record.mfn
            raise

    def display_all(self, compiled: Format, selection: Selection, width: int = 79) -> Iterator[tuple[int, str]]:
        """The MFN and text of each active record, decoding only the fields that the format uses."""
        return self._all(compiled, selection, width, False)

    def styled_all(self, compiled: Format, selection: Selection, width: int) -> Iterator[tuple[int, "StyledText"]]:
        return self._all(compiled, selection, width, True)

    def _all(self, compiled: Format, selection: Selection, width: int, styled: bool) -> Iterator[Any]:
        if compiled.tags is None or self._db.reading_tags:
            return self._each(self.styled if styled else self.display, compiled, selection, width)
        # The kernel remembers capitals, which another style may change.
        bulk, scan = self._bulk(compiled, width, styled, self._dictionary.adoptions), self._db.store.scan_formatted
        return chain.from_iterable(scan(first, last, bulk, self.encoding) for first, last in selection.runs())

    def _each(self, show: Callable[..., object], compiled: Format, selection: Selection, width: int) -> Iterator[Any]:
        for record in self._db.records(selection):
            try:
                yield record.mfn, show(compiled, record, width)
            except FormatError as error:
                error.mfn = record.mfn
                raise

    # What a running format may ask for.

    @property
    def next_mfn(self) -> int:
        return self._db.next_mfn

    def record(self, mfn: int) -> Record | None:
        record = self._db.read(mfn)
        return None if record is None or record.deleted else record

    def lookup(self, term: str) -> Sequence[int]:
        return self._dictionary.mfns(term)

    def count(self, term: str) -> int:
        return self._dictionary.count(term)

    def search(self, expression: str) -> Sequence[int]:
        return self._search(expression)

    def other(self, name: str) -> "Formats":
        """ABCD's formats look into its other databases, which a copy of one folder lacks: they are taken as empty."""
        try:
            return self._other(name)
        except NotFoundError as error:
            if self._db.files.abcd is None:
                raise
            self._db.report(_("{error}; what the formats take from it is left out", error=error))
            return self._absent

    @cached_property
    def _absent(self) -> "Formats":
        return _Absent(self._db, self._dictionary, lambda expression: (), self._other, self._load_exits)

    def read_file(self, name: str) -> str:
        return self._db.read_definition(self._file(name))

    @cached_property
    def exits(self) -> ExitCaller:
        return self._load_exits()

    def call_exit(self, name: str, argument: str, width: int, occurrence: int, record: Record) -> tuple[str, Record]:
        return self.exits(name, argument, width, occurrence, record)


class _Absent(Formats):
    """A database with no records."""

    @property
    def next_mfn(self) -> int:
        return 1

    def record(self, mfn: int) -> None:
        return None

    def lookup(self, term: str) -> Sequence[int]:
        return ()

    def count(self, term: str) -> int:
        return 0
