"""The base of every writer of an exchange file, and what a format is given to make one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Generic, TypeVar

from isis.database import Database
from isis.definitions.fdt import FieldTable
from isis.errors import InputError
from isis.exchange.kinds import Kind
from isis.exchange.options import ExportOptions
from isis.exchange.survey import Survey
from isis.findings import Findings
from isis.language import _
from isis.marc.charsets import MARC_SETS
from isis.record import Field

BYTES = "latin-1"
"""Text decoded this way has one character for each byte, so that it can be measured and written unchanged."""
Builder = Callable[[bytes, Sequence[int]], bytes | None]
"""From a stored record's fields end to end, and its directory, to what `convert` would give, if it can."""
_Item = TypeVar("_Item")


@dataclass(frozen=True, slots=True)
class ExportJob:
    """What a format's `writer` function is given. A writer must not keep `db`, which cannot be pickled."""

    db: Database
    path: Path
    kind: Kind
    options: ExportOptions
    encoding: str | None
    """The one that the user named for the file."""
    survey: Callable[[], Survey]
    """Makes a first pass over the records."""

    @property
    def recoded(self) -> str | None:
        """The file's encoding, unless it is the database's."""
        return self.encoding if self.encoding != self.db.encoding else None

    @property
    def fdt(self) -> FieldTable:
        """After reformatting, the tags are no longer those that the FDT names."""
        return FieldTable() if self.options.get("fst") or self.options.get("mapping") else self.db.fdt

    def check_encoding(self) -> None:
        """Refuse an encoding that this kind of file cannot have."""
        wrong = self.encoding != "utf-8" if self.kind.text == "utf-8" else self.encoding in MARC_SETS
        if self.encoding and wrong and self.kind.text != "bytes":
            raise self.wrong_encoding()

    def wrong_encoding(self) -> InputError:
        return InputError(
            _(
                "{path}: this kind of file ({title}) cannot be in {encoding}",
                path=self.path,
                title=_(self.kind.title),
                encoding=self.encoding,
            )
        )


class Writer(ABC, Generic[_Item]):
    """Writes in two steps, so that worker processes can do the first. It is pickled, and holds no open file."""

    verbatim = False
    """True if `convert` wants the stored bytes, decoded as BYTES, instead of text."""

    def __init__(self) -> None:
        self.findings = Findings()
        """For `convert` to say what it dropped or changed. The pipeline adds which record it was."""
        self.title = ""
        """What the report calls the file, if not by its kind."""

    @abstractmethod
    def convert(self, mfn: int, fields: list[Field]) -> _Item:
        """One record, ready to write. IsisError if the file cannot hold it."""

    @property
    def has_kernel(self) -> bool:
        return False

    def shortcut(self) -> Builder | None:
        """A quicker way than `convert`, if there is one."""
        return None

    def compiled(
        self, db: Database, first: int, last: int, otherwise: Callable[[int], list[_Item]] | None = None
    ) -> list[_Item] | None:
        """A range of records at once, if there is a kernel. `otherwise` converts one that it declines, by its MFN."""
        return None

    @abstractmethod
    def write(self, file: BinaryIO, batches: Iterable[list[_Item]]) -> None:
        """Write the whole file."""


class StreamWriter(Writer[bytes]):
    """For files that are one record after another."""

    head = b""
    tail = b""

    def write(self, file: BinaryIO, batches: Iterable[list[bytes]]) -> None:
        file.write(self.head)
        for batch in batches:
            file.write(b"".join(batch))
        file.write(self.tail)
