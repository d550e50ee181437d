"""Writing ISO 2709 files, with ISIS records or MARC records in them."""

from collections.abc import Callable, Iterator
from functools import cache

from isis import kernels
from isis.database import Database
from isis.errors import LimitError
from isis.exchange.formats.iso import iso2709
from isis.exchange.formats.iso.iso2709 import Shape
from isis.exchange.formats.iso.quick_export import make_builder
from isis.exchange.writer import BYTES, Builder, StreamWriter
from isis.language import _
from isis.marc import outgoing
from isis.marc import record as marc
from isis.record import Field


class IsoWriter(StreamWriter):
    """Fields go out as they are stored. The leader fields of a MARC database go into the leader."""

    stored_encoding = ""

    def __init__(self, shape: Shape, encoding: str | None, mark: str | None, skip_bad: bool) -> None:
        """`encoding` is None to write the stored bytes."""
        super().__init__()
        self.shape, self.encoding, self.mark, self.skip_bad = shape, encoding, mark, skip_bad
        self.verbatim = encoding is None
        self.tail = shape.file_end.encode(BYTES)

    def convert(self, mfn: int, fields: list[Field]) -> bytes:
        if self.encoding:
            fields = [(tag, marc.encode(text, self.encoding, str(tag)).decode(BYTES)) for tag, text in fields]
        if self.mark:
            for tag in (tag for tag, text in fields if self.mark != "^" and self.mark in text):
                self.findings.add(
                    _("Field {tag} has the subfield mark in its text, where it will start a subfield", tag=tag)
                )
            fields = [(tag, text.replace("^", self.mark)) for tag, text in fields]
        is_marc = any(tag > marc.LEADER and marc.leader_code(tag, text) for tag, text in fields)
        leader = marc.leader_of(fields) if is_marc else self.shape.leader
        if is_marc and not all(text.isascii() for __, text in fields):
            tagged = [(f"{tag:03}", marc.from_isis("100", text) if tag == 100 else "") for tag, text in fields]
            leader = marc.MarcRecord(leader, tagged, None, {}).leader_for(self.encoding or self.stored_encoding)
        return iso2709.join(leader, self._tagged(fields, is_marc), self.shape)

    @property
    def _coding(self) -> str:
        return "a" if self.stored_encoding == "utf-8" else " "

    @property
    def has_kernel(self) -> bool:
        return self.verbatim and not self.mark and kernels.module("iso") is not None

    def shortcut(self) -> Builder | None:
        if not self.verbatim or self.mark:
            return None
        left_out = cache(_left_out)
        leave_out = (lambda tag: self.findings.add(left_out(tag))) if self.skip_bad else None
        return make_builder(self.shape, self._coding, leave_out)

    def compiled(
        self, db: Database, first: int, last: int, otherwise: Callable[[int], list[bytes]] | None = None
    ) -> list[bytes] | None:
        if not self.has_kernel:
            return None
        runs = db.store.scan_compiled(
            first, last, kernels.module("iso").export, self.shape, self._coding, self.skip_bad
        )
        if runs is None or (not otherwise and any(unusual for __, __, unusual in runs)):
            return None
        items: list[bytes] = []
        for records, left_out, unusual in runs:
            for tag, mfns in left_out.items():
                self.findings.add_all(_left_out(tag), mfns)
            items += records
            items += otherwise(unusual) if unusual and otherwise else []
        return items

    def _tagged(self, fields: list[Field], is_marc: bool) -> Iterator[tuple[str, str]]:
        for tag, text in fields:
            if (tag <= iso2709.MAX_TAG or is_marc) and (field := marc.marc_tag(tag, text)):
                yield field
            elif is_marc and (tag in (marc.CHARSET, marc.ORIGINAL) or marc.leader_code(tag, text)):
                continue
            elif self.skip_bad:
                self.findings.add(_left_out(tag))
            else:
                raise LimitError(
                    _(
                        "it has field {tag}, and ISO 2709 has no tag above {max_tag}; JSON Lines and ID text "
                        "hold any tag, and a reformatting FST can change it",
                        tag=tag,
                        max_tag=iso2709.MAX_TAG,
                    )
                )


def _left_out(tag: int) -> str:
    return _(
        "Field {tag} was left out, since ISO 2709 has no tag above {max_tag}", tag=str(tag), max_tag=iso2709.MAX_TAG
    )


class MarcWriter(StreamWriter):
    def __init__(self, shape: Shape, charset: str | None) -> None:
        """With no `charset`, a record goes out in the one it came in, or else in UTF-8."""
        super().__init__()
        self.shape, self.charset = shape, charset
        self.tail = shape.file_end.encode(BYTES)

    def convert(self, mfn: int, fields: list[Field]) -> bytes:
        leader, encoded = outgoing.in_bytes(marc.restore(fields, self.findings), self.charset, self.findings)
        try:
            return iso2709.join(leader, [(tag, data.decode(BYTES)) for tag, data in encoded], self.shape)
        except LimitError as error:
            raise LimitError(_("{error}; MARCXML has no such limit", error=error)) from None
