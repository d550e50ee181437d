"""Reading ISO 2709 files, with ISIS records or MARC records in them."""

import re
from bisect import bisect
from collections.abc import Iterator
from typing import BinaryIO

from isis import kernels
from isis.database import Database
from isis.errors import InputError, IsisError
from isis.exchange.encoding_detection import guess_file_encoding
from isis.exchange.formats.iso import iso2709, remembered
from isis.exchange.formats.iso.iso2709 import LEADER_SIZE, Broken
from isis.exchange.formats.iso.quick_import import pack_compiled, pack_stretch
from isis.exchange.formats.iso.salvage import salvage
from isis.exchange.reader import Packed, RawFields, Reader
from isis.exchange.source import Source
from isis.exchange.writer import BYTES
from isis.files import encode_text
from isis.language import N_, _
from isis.marc import charsets, iso5426, marc8, unimarc
from isis.marc import record as marc
from isis.record import Field
from isis.storage.masterfile.records import RecordCodec

_Tagged = list[tuple[str, bytes]]
_LATIN_IN_UTF8 = re.compile(rb"\xc3[\x80-\xbf]")
_CUT_TAGS = N_(
    "Fields 300 and 301 have single letters, probably ABCD's leader (3005 to 3019) with its tags cut "
    "short; to keep the leader, export from ABCD again with mx outisotag1=3000"
)


class IsoReader(Reader[bytes | Broken]):
    unit = N_("offset")
    is_named = False
    """The user named the file's encoding, so no record that is not UTF-8 is looked at for another."""

    def __init__(self, source: Source, file_encoding: str, encoding: str, literal: bool, mark: str | None) -> None:
        """With `literal`, every record is in `file_encoding`, whatever its leader says. `mark` stands for ^."""
        super().__init__(source, file_encoding, encoding)
        if source.marked not in (None, "utf-8-sig"):
            raise InputError(
                _(
                    "{path}: an editor saved this ISO 2709 file as {marked}; use the original",
                    path=source.path,
                    marked=source.marked,
                )
            )
        self.shape = iso2709.sniff(source.head)
        self.literal = literal
        self.title = "MARC" if source.is_marc else self.title
        self._keeps_bytes = file_encoding in (encoding, "ascii")
        self.mark = encode_text(mark, BYTES, _("the subfield mark")) if mark else None

    def entries(self, file: BinaryIO) -> Iterator[tuple[int, bytes | Broken]]:
        return iso2709.cut(file, self.shape)

    def stretches(self, file: BinaryIO) -> list[range]:
        return iso2709.stretches(file, self.source.size)

    def parse(self, data: bytes | Broken) -> tuple[None, RawFields]:
        record, fields = self._split(data)
        if self.mark:
            fields = [(tag, value.replace(self.mark, b"^")) for tag, value in fields]
        leader = record[:LEADER_SIZE].decode(BYTES)
        has_own_mark = self.mark == b"\x1f" and leader[5:12].isdigit()
        if not has_own_mark and (marc.is_leader(record) or (self.source.is_marc and b"\x1f" in record)):
            return None, [(tag, self.stored(tag, text)) for tag, text in self._marc_fields(leader, fields)]
        if lettered := [tag for tag, __ in fields if not tag.isdecimal()]:
            raise InputError(_("the tag '{lettered}' is not a number", lettered=lettered[0]))
        numbered = [(tag, text.encode()) for tag, text in marc.abcd_leader_fields(leader)]
        numbered += [(int(tag), value) for tag, value in fields]
        self._inspect(record, numbered)
        if not self._keeps_bytes:
            return None, [(tag, self.stored(tag, self._decoded(tag, value))) for tag, value in numbered]
        return None, numbered

    def _inspect(self, record: bytes, fields: RawFields) -> None:
        if _has_cut_tags(fields):
            self.findings.add(_(_CUT_TAGS))
        if self._keeps_bytes and self._may_be_mixed(record):
            self._name_strangers(fields)

    def _split(self, data: bytes | Broken) -> tuple[bytes, _Tagged]:
        """The record from its leader on, and its fields."""
        try:
            if isinstance(data, Broken):
                raise InputError(data.cause)
            return data, iso2709.split(data)
        except InputError:
            if not (found := salvage(self.set_aside(data), self.shape, self.findings)):
                raise
        leader, fields = found
        return b"\x1e".join([leader, *(value for __, value in fields)]), fields

    @property
    def has_kernel(self) -> bool:
        return self._keeps_bytes and not self.mark and not self.source.is_marc and kernels.module("iso") is not None

    def pack(self, stretch: bytes, codec: RecordCodec) -> Packed | None:
        packed = None
        if self.has_kernel:
            packed = pack_compiled(self.shape, stretch, codec, None if self.literal else self.encoding)
        is_plain = not packed and self._keeps_bytes and not self.mark and b"\x1f" not in stretch
        if is_plain and not self._may_be_mixed(stretch, folded=True):
            packed = pack_stretch(self.shape, stretch, codec)
        try:
            return packed and self._completed(packed, codec)
        except IsisError:
            return None

    def _completed(self, packed: Packed, codec: RecordCodec) -> Packed:
        """With its unusual records done the general way, and all its findings in the order of the records."""
        records, cut, told = packed.records, [index + 1 for index in packed.cut], 0
        for index, entry in packed.unusual:
            if (earlier := bisect(cut, index)) > told:
                self.findings.add_all(_(_CUT_TAGS), cut[told:earlier])
            self.findings.record, told = index + 1, earlier
            if record := records[index]:
                self._inspect(entry, codec.fields(codec.leader(record), record))
            else:
                fields = self.parse(entry)[1]
                records[index] = codec.encode(0, fields)
                packed.patterns.add(tuple([tag for tag, __ in fields]))
        self.findings.add_all(_(_CUT_TAGS), cut[told:])
        return packed

    # The bytes of ISIS records are stored as they are, so one in another encoding than the rest is only named.

    def _may_be_mixed(self, data: bytes, *, folded: bool = False) -> bool:
        if self.literal or data.isascii():
            return False
        line_end = self.shape.line_end.encode()
        if self.encoding == "utf-8":
            return not charsets.is_utf8(data.replace(line_end, b""))
        return b"\xc3" in data and bool(_LATIN_IN_UTF8.search(data.replace(line_end, b"") if folded else data))

    def _name_strangers(self, fields: RawFields) -> None:
        for tag, value in fields:
            if value.isascii():
                continue
            if self.encoding == "utf-8":
                self.stored(tag, value.decode("utf-8", "surrogateescape"))
            elif _LATIN_IN_UTF8.search(value) and charsets.is_utf8(value):
                self.looks_like_utf8(tag, value.decode())

    def _decoded(self, tag: int, value: bytes) -> str:
        text = marc.decode(value, self.file_encoding)
        if "\ufffd" in text and self.file_encoding in charsets.MARC_SETS:
            self.findings.add(_("Field {tag} has bytes that could not be decoded; U+FFFD stands for each", tag=tag))
        return text

    # MARC

    def _marc_fields(self, leader: str, fields: _Tagged) -> list[Field]:
        data = b"\x1e".join([value for __, value in fields])
        charset = self.file_encoding if self.literal else self._charset(leader, fields, data)
        if charset == "utf-8" and not charsets.is_utf8(data):
            fields = [(tag, self._as_utf8(tag, value)) for tag, value in fields]
        if b"\x1f" not in data and any(value[2:3] == b"^" for tag, value in fields if not marc.is_control(tag)):
            # Written by an ISIS program, so the fields follow the conventions already.
            own = [marc.isis_field(tag, marc.decode(value, charset)) for tag, value in fields]
            return [*marc.leader_fields(leader), *own]
        return marc.store(leader, fields, charset, self.fitted, self.findings)

    def _charset(self, leader: str, fields: _Tagged, data: bytes) -> str:
        heads = [(tag, value.decode(BYTES)) for tag, value in fields if tag in unimarc.TELLING_TAGS]
        declared, usual = charsets.declared(leader, heads), self.file_encoding
        if data.isascii() and (b"\x1b" not in data or declared != marc8.NAME):
            # What the record promises matters once someone adds an accent.
            return declared or usual if "utf-8" in (usual, declared) else usual
        if not data.isascii() and charsets.is_mostly_utf8(data) and (declared == "utf-8" or charsets.is_utf8(data)):
            found = "utf-8"
        elif self.is_named and usual != "utf-8":
            return usual
        else:
            found = self._legacy_charset(data, unimarc.is_unimarc(heads), declared)
        is_told = found == usual != "utf-8"  # by the note on the whole file
        if found != (declared or usual) and not is_told:
            self.findings.add(_("Read as {charset}, which is not what the record declares", charset=found))
        return found

    def _legacy_charset(self, data: bytes, is_unimarc: bool, declared: str | None) -> str:
        usual = self.file_encoding
        own = usual if usual in charsets.MARC_SETS else iso5426.NAME if is_unimarc else marc8.NAME
        if (own in (usual, declared) or own == marc8.NAME) and charsets.reads_as(own, data, presumed=own == usual):
            if own == marc8.NAME and (word := charsets.doubtful_word(data)):
                self.findings.add(
                    _("Read as MARC-8, but it would make sense in cp1252 too; check the spelling"),
                    f"{marc.decode(word, own)} / {word.decode('cp1252')}",
                )
            return own
        if charsets.is_mostly_utf8(data):
            return "utf-8"
        return usual if usual not in ("utf-8", *charsets.MARC_SETS) else _code_page(data)

    def _as_utf8(self, tag: str, value: bytes) -> bytes:
        """A field that was pasted into a UTF-8 record from somewhere else."""
        if charsets.is_utf8(value) or charsets.is_mostly_utf8(value):
            return value
        charset = marc8.NAME if charsets.reads_as(marc8.NAME, value, presumed=False) else _code_page(value)
        self.findings.add(
            _("Field {tag} is not UTF-8 like the rest, and was read as {charset}", tag=tag, charset=charset)
        )
        return marc.decode(value, charset).encode("utf-8", "surrogateescape")

    def remember(self, db: Database) -> None:
        remembered.remember(db, self.source)

    def set_aside(self, data: bytes | Broken) -> bytes:
        return data.data if isinstance(data, Broken) else iso2709.fold(data, self.shape)


def _has_cut_tags(fields: RawFields) -> bool:
    return 245 in dict(fields) and sum(tag == 300 and len(value) == 1 for tag, value in fields) > 1


def _code_page(data: bytes) -> str:
    found = guess_file_encoding(re.sub(rb"\x1f.|\x1e", b" ", data), "cp1252").encoding
    return "cp1252" if found == "utf-8" else found
