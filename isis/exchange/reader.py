"""The base of every reader of an exchange file, and what a format is given to make one."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO, ClassVar, Generic, NamedTuple, TypeVar

from isis.database import Database
from isis.errors import InputError
from isis.exchange.encodings import Choice
from isis.exchange.options import ImportOptions
from isis.exchange.source import Source
from isis.files import encode_text
from isis.findings import Findings
from isis.language import N_, _
from isis.record import Field
from isis.storage.binary.layouts import MAX_MFN
from isis.storage.masterfile.records import RecordCodec

RawFields = list[tuple[int, bytes]]
Entry = tuple[int, Any]
"""A record that is cut from its file but not yet understood, after its place: an offset, a line or a row."""
_UTF8_AS_WINDOWS = re.compile("Ã[¡-ª¬-º¼]")
_Data = TypeVar("_Data")


class Packed(NamedTuple):
    """Records that are ready to be stored, and enough of their sequences of tags for a Survey."""

    records: list[bytes]
    patterns: set[tuple[int, ...]]
    cut: Sequence[int] = ()
    """The indexes of the records that seem to have ABCD's leader under tags that were cut short."""
    unusual: Sequence[tuple[int, bytes]] = ()
    """The index and the entry of each record that a kernel has left empty, or that needs a closer look."""


@dataclass(frozen=True, slots=True)
class ImportJob:
    """What a format's `reader` function is given. A reader must not keep `db`, which cannot be pickled."""

    db: Database
    source: Source
    choice: Choice
    options: ImportOptions

    @property
    def basics(self) -> tuple[Source, str, str]:
        """The arguments of `Reader`."""
        return self.source, self.choice.file, self.db.encoding

    @property
    def is_blank(self) -> bool:
        """Whether the database has neither records nor an FDT, so that the file may decide what its fields are."""
        return not self.db.fdt and self.db.next_mfn == 1


class Reader(ABC, Generic[_Data]):
    """Reads in two steps, so that worker processes can do the second. It is pickled, and holds no open file."""

    unit: ClassVar[str] = N_("line")
    """What the place of an entry counts."""

    def __init__(self, source: Source, file_encoding: str, encoding: str) -> None:
        self.source = source
        self.file_encoding = file_encoding
        self.encoding = encoding
        self.findings = Findings()
        """For `parse` to say what it dropped, repaired or guessed. The pipeline adds which record it was."""
        self.notes: list[str] = []
        """For `entries` to say such things of the file as a whole."""
        self.title = _(source.kind.title).split(",")[0]
        self.columns: list[tuple[str, str]] = []
        """For a preview: each heading of the file, and what it becomes (`24`, `26^a`, `MFN`, or '' if left out)."""
        self.names: dict[int, str] = {}
        """The names that the file gives its fields."""

    @abstractmethod
    def entries(self, file: BinaryIO) -> Iterator[tuple[int, _Data]]:
        """Cut the file into records."""

    @abstractmethod
    def parse(self, data: _Data) -> tuple[int | None, RawFields]:
        """The MFN, if the file has one, and the fields as they are to be stored. IsisError for a bad record."""

    @abstractmethod
    def set_aside(self, data: _Data) -> bytes:
        """A bad record in a form that can be corrected and imported again."""

    def stretches(self, file: BinaryIO) -> list[range]:
        """Parts of the file, from its start on, that `entries` can cut on their own, if they hold no bad record."""
        return []

    @property
    def has_kernel(self) -> bool:
        return False

    def pack(self, stretch: bytes, codec: RecordCodec) -> Packed | None:
        """A quicker way than `entries` and `parse`, if there is one for these records.

        The findings number the records from 1, and mean nothing if it gives None.
        """
        return None

    def amend(self, data: _Data, old: list[Field]) -> list[Field] | None:
        """For `--mode columns`: the stored fields `old`, changed only where this entry has a column.

        None leaves it to the pipeline, which replaces the tags that the parsed record has.
        """
        return None

    def remember(self, db: Database) -> None:
        """Note in the settings of a database that was made from the file what will be needed later."""

    def aside_frame(self) -> tuple[str, bytes, bytes]:
        """The extension of the file of bad records, and what comes before and after them."""
        return self.source.path.suffix, b"", b""

    def stored(self, tag: int, text: str) -> bytes:
        """The bytes of a field in the database's encoding."""
        if "Ã" in text and _UTF8_AS_WINDOWS.search(text):
            self.looks_like_utf8(tag, text)
        try:
            return text.encode(self.encoding)
        except UnicodeEncodeError:
            data = encode_text(text, self.encoding, f"{_('field')} {tag}")
        if any("\udc80" <= character <= "\udcff" for character in text):
            self.findings.add(
                _(
                    "Field {tag} has bytes that are not {file_encoding}; they were stored as they are",
                    tag=str(tag),
                    file_encoding=self.file_encoding,
                )
            )
        return data

    def looks_like_utf8(self, tag: int, text: str) -> None:
        self.findings.add(
            _("Field {tag} looks like UTF-8 among text in a code page; check its accents", tag=str(tag)), text
        )

    def fitted(self, tag: int, text: str) -> str:
        """The text of a field as the database will give it back."""
        if self.encoding == "utf-8" or text.isascii():
            return text
        return encode_text(text, self.encoding, f"{_('field')} {tag}").decode(self.encoding, "surrogateescape")


def whole_number(text: str, what: str, lowest: int, highest: int) -> int:
    digits = text.strip().removesuffix(".0")
    if not (digits.isascii() and digits.isdecimal() and len(digits) < 20 and lowest <= int(digits) <= highest):
        raise InputError(
            _(
                "{what} is '{text}', but must be a whole number from {lowest} to {highest:,}",
                what=what,
                text=text[:40],
                lowest=lowest,
                highest=highest,
            )
        )
    return int(digits)


def parse_mfn(text: str) -> int:
    return whole_number(text, _("the MFN"), 1, MAX_MFN)
