"""The hot loops that read many records.

A scan takes the pointers once. Versions are only ever appended, so it shows the database as it was then.
Neighbouring records are read in one piece, and where its characters are one byte each a record is decoded in one.
"""

import codecs
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, lru_cache, partial
from itertools import chain, pairwise, starmap
from typing import Any, Protocol, TypeVar

from isis import kernels
from isis.errors import DamageError
from isis.language import _
from isis.record import Field, FieldMap
from isis.storage.binary.disk import Readable, damage
from isis.storage.masterfile import crossreference as xrf
from isis.storage.masterfile.master import MasterFile
from isis.storage.masterfile.prefilter import Prefilter
from isis.storage.masterfile.records import RawRecord, RecordCodec, cut_fields
from isis.storage.transactions.volume import Volume

_FIRST_BATCH, _LARGEST_BATCH = 32, 1024
_GAP = 8192
"""Records whose starts are further apart are read apart."""
_BATCH_BYTES = 2**22
_TAKEN_AT_ONCE = 64
"""So many records are still in the processor's cache when they are used."""
_TAGS = 2**16
_PART = 4096
_Scanned = TypeVar("_Scanned", bound=RawRecord | tuple[Any, ...])

_Places = tuple[Sequence[int], list[int]]
"""MFNs, and their addresses."""
_Body = tuple[int, bytes, tuple[int, ...], int]
_Row = TypeVar("_Row")


class Formatting(Protocol):
    """Formats, which storage knows only as something that makes a row of each record: `isis.pft.bulk.Bulk`."""

    tags: frozenset[int]

    def kernel(self, records: int) -> Callable[..., list[tuple[Any, ...]] | None] | None: ...

    def plain(self, rows: Iterable[tuple[int, FieldMap]]) -> Iterator[tuple[Any, ...]]: ...


class Scan:
    def __init__(
        self,
        volume: Volume,
        codec: RecordCodec,
        first: int,
        last: int,
        *,
        deleted: bool = False,
        prefilter: Prefilter | None = None,
    ) -> None:
        self._volume, self._codec, self._deleted, self._sieve = volume, codec, deleted, prefilter
        self._first = max(first, 1)
        with volume as files:
            master = MasterFile(files, codec)
            self._file, self._shift = master.file, master.shift
            self._pointers = master.pointers(self._first, last)

    def records(self) -> Iterator[RawRecord]:
        flags = (xrf.NEW | xrf.UPDATED) >> self._shift
        for mfn, body, entries, status in self.bodies():
            fields = cut_fields(body, entries)
            if fields is None:
                raise self._outside(mfn)
            pointer = self._pointers[mfn - self._first]
            yield RawRecord(mfn, fields, pointer < 0 or status == 1, bool(abs(pointer) & flags))

    def fields(self, encoding: str) -> Iterator[tuple[int, list[Field]]]:
        return self._taken(partial(self._fields, encoding), _kernel("in_order"), *decoding(encoding))

    def by_tag(self, tags: frozenset[int] | None, encoding: str) -> Iterator[tuple[int, FieldMap]]:
        return self._taken(self._plain(tags, encoding), _kernel("by_tag"), _marks(tags), *decoding(encoding))

    def formatted(self, formats: Formatting, encoding: str) -> Iterator[tuple[Any, ...]]:
        if not (kernel := formats.kernel(len(self._pointers))):
            return formats.plain(self.by_tag(formats.tags, encoding))
        plain = self._plain(formats.tags, encoding)
        return self._taken(lambda bodies: formats.plain(plain(bodies)), kernel, *decoding(encoding))

    def bodies(self) -> Iterator[_Body]:
        """For each record: its MFN, its fields end to end, its directory and its status."""
        return chain.from_iterable(starmap(self._bodies, self._stretches()))

    def compiled(self, kernel: Callable[..., list[_Row] | None], *arguments: object) -> list[_Row] | None:
        """What a kernel makes of all the records. None if it declines any."""
        rows: list[_Row] = []
        for data, (mfns, addresses) in self._pieces():
            if (more := kernel(data, addresses[0], mfns, addresses, self._codec.formats.shape, *arguments)) is None:
                return None
            rows += more
        return rows

    def _plain(
        self, tags: frozenset[int] | None, encoding: str
    ) -> Callable[[Iterable[_Body]], Iterator[tuple[int, FieldMap]]]:
        if tags and len(tags) == 1:
            return partial(self._one_tag, min(tags), encoding)
        return partial(self._by_tag, tags, encoding)

    def _taken(
        self, plain: Callable[[Iterable[_Body]], Iterable[_Row]], kernel: Any, *arguments: object
    ) -> Iterator[_Row]:
        """What a kernel makes of each stretch of the file; or `plain` of its bodies, if the kernel declines."""
        kernel = None if self._deleted else kernel

        def take(data: bytes, start: int, mfns: Sequence[int], addresses: Sequence[int]) -> Iterable[_Row]:
            rows = kernel(data, start, mfns, addresses, self._codec.formats.shape, *arguments) if kernel else None
            return plain(self._bodies(data, start, mfns, addresses)) if rows is None else rows

        return chain.from_iterable(starmap(take, self._stretches()))

    def _fields(self, encoding: str, bodies: Iterable[_Body]) -> Iterator[tuple[int, list[Field]]]:
        decode = _whole_decoder(encoding)
        for mfn, body, entries, __ in bodies:
            text = decode(body)
            fields: list[Any] | None = cut_fields(text, entries)
            if fields is None:
                raise self._outside(mfn)
            if text is body:
                fields = [(tag, value.decode(encoding, "surrogateescape")) for tag, value in fields]
            yield mfn, fields

    def _by_tag(
        self, tags: frozenset[int] | None, encoding: str, bodies: Iterable[_Body]
    ) -> Iterator[tuple[int, FieldMap]]:
        decode = _whole_decoder(encoding)
        for mfn, body, entries, __ in bodies:
            fields: FieldMap = {}
            whole, room, numbers = decode(body), len(body), iter(entries)
            for tag, start, size in zip(numbers, numbers, numbers):  # noqa: B905 (the keyword is slow)
                if tags is None or tag in tags:
                    end = start + size
                    if end > room and size:
                        raise self._outside(mfn)
                    text = (
                        whole[start:end] if whole is not body else body[start:end].decode(encoding, "surrogateescape")
                    )
                    if tag in fields:
                        fields[tag].append(text)
                    else:
                        fields[tag] = [text]
            yield mfn, fields

    def _one_tag(self, tag: int, encoding: str, bodies: Iterable[_Body]) -> Iterator[tuple[int, FieldMap]]:
        """The usual free-text search. It pays to look the field up, and to decode nothing else."""
        decode = _whole_decoder(encoding)
        for mfn, body, entries, __ in bodies:
            tags = entries[::3]
            left, index, texts = tags.count(tag), -1, []
            while left:
                left, index = left - 1, tags.index(tag, index + 1)
                start, size = entries[3 * index + 1], entries[3 * index + 2]
                data = body[start : start + size]
                if len(data) < size:
                    raise self._outside(mfn)
                text = decode(data)
                texts.append(data.decode(encoding, "surrogateescape") if text is data else text)
            yield mfn, {tag: texts} if texts else {}

    def _stretches(self) -> Iterator[tuple[bytes, int, Sequence[int], Sequence[int]]]:
        """A piece of the file, its address, and the MFNs and addresses of some of its records that may be wanted."""
        for data, (mfns, addresses) in self._pieces():
            start = addresses[0]
            if self._sieve:
                kept = list(self._sieve.keep(self._codec.formats, data, mfns, addresses))
                mfns, addresses = [mfn for mfn, __ in kept], [address for __, address in kept]
            for at in range(0, len(mfns), _TAKEN_AT_ONCE):
                yield data, start, mfns[at : at + _TAKEN_AT_ONCE], addresses[at : at + _TAKEN_AT_ONCE]

    def _bodies(self, data: bytes, start: int, mfns: Sequence[int], addresses: Sequence[int]) -> Iterator[_Body]:
        formats, size = self._codec.formats, len(data)
        unpack, directory = formats.leader.unpack_from, formats.directory
        leader_size, entry_size = formats.leader.size, formats.entry_size
        for mfn, address in zip(mfns, addresses, strict=True):
            at = address - start
            if at + leader_size <= size:
                found, length, __, __, base, count, status = unpack(data, at)
                if found == mfn and leader_size + count * entry_size == base <= length <= size - at:
                    if status != 1 or self._deleted:
                        entries = directory(count).unpack_from(data, at + leader_size)
                        yield mfn, data[at + base : at + length], entries, status
                    continue
            yield from self._unusual(mfn, address)

    def _unusual(self, mfn: int, address: int) -> Iterator[_Body]:
        """A record that is locked or damaged, or that a compaction has moved since the scan began."""
        with self._volume as files:
            master = MasterFile(files, self._codec)
            try:
                leader, fields = master.version(mfn, address)
                record: RawRecord | None = RawRecord(mfn, fields, leader.status == 1) if address else None
            except DamageError:
                record = master.read(mfn)
        if record and (self._deleted or not record.deleted):
            entries: list[int] = []
            position = 0
            for tag, value in record.fields:
                entries += tag, position, len(value)
                position += len(value)
            yield mfn, b"".join(value for __, value in record.fields), tuple(entries), record.deleted

    def _pieces(self) -> Iterator[tuple[bytes, _Places]]:
        """Stretches of the file, each from the first of its places to the end of the last."""
        done, count = 0, _FIRST_BATCH
        while done < len(self._pointers):
            runs = _runs(*self._places(done, count))
            done, count = done + count, min(2 * count, _LARGEST_BATCH)
            while runs:
                pieces, size = [], 0
                with self._volume as files:
                    while runs and size < _BATCH_BYTES:
                        __, addresses = places = runs.pop()
                        data = self._read(files["mst"], addresses[0], addresses[-1])
                        pieces.append((data, places))
                        size += len(data)
                yield from pieces

    def _places(self, done: int, count: int) -> _Places:
        shift, erased, first = self._shift, xrf.erased(self._shift), self._first + done
        pointers = self._pointers[done : done + count].tolist()
        mfns: Sequence[int] = range(first, first + len(pointers))
        if min(pointers) <= 0:
            mfns = [
                mfn for mfn, each in enumerate(pointers, first) if each > 0 or (self._deleted and 0 != each != erased)
            ]
            pointers = [abs(pointers[mfn - first]) for mfn in mfns]
        return mfns, kernels.instead_of(xrf.addresses_of, "records")(pointers, shift)

    def _read(self, file: Readable, first: int, last: int) -> bytes:
        """From the record at one address to the end of the record at another."""
        leader = self._codec.formats.leader
        data = file.read(last, leader.size)
        length = leader.unpack(data)[1] if len(data) == leader.size else 0
        return file.read(first, last - first + max(0, min(length, _BATCH_BYTES)))

    def _outside(self, mfn: int) -> DamageError:
        return damage(self._file, f"MFN {mfn}", _("a field lies outside the record; see isis check"))


def past_damage(
    scan: Callable[[int, int], Iterator[_Scanned]],
    first: int,
    last: int,
    unreadable: Callable[[int, DamageError], None],
) -> Iterator[_Scanned]:
    """What a scan gives: records, or tuples with the MFN first. One that cannot be read goes to `unreadable`."""
    for start in range(first, last + 1, _PART):
        done, end = start - 1, min(start + _PART - 1, last)
        with suppress(DamageError):
            for item in scan(start, end):
                done = item.mfn if isinstance(item, RawRecord) else item[0]
                yield item
            continue
        for mfn in range(done + 1, end + 1):
            try:
                yield from scan(mfn, mfn)
            except DamageError as error:
                unreadable(mfn, error)


def _kernel(name: str) -> Any:
    return getattr(kernels.module("records"), name, None)


def _runs(mfns: Sequence[int], addresses: list[int]) -> list[_Places]:
    """Cut the places where the next is not close behind. The last run comes first."""
    if not addresses:
        return []
    if addresses[-1] - addresses[0] <= _GAP * len(addresses) and addresses == sorted(addresses):
        return [(mfns, addresses)]
    cuts = [index for index, (one, other) in enumerate(pairwise(addresses), 1) if not one <= other <= one + _GAP]
    return [(mfns[start:end], addresses[start:end]) for start, end in pairwise([0, *cuts, len(addresses)])][::-1]


@lru_cache(16)
def _marks(tags: frozenset[int] | None) -> bytes:
    """For every possible tag, whether it is wanted."""
    marks = bytearray([tags is None]) * _TAGS
    for tag in tags or ():
        if 0 <= tag < _TAGS:
            marks[tag] = 1
    return bytes(marks)


@cache
def decoding(encoding: str) -> tuple[str, bool, bytes]:
    """The character of each byte, if each is one; whether ASCII stands for itself; and the encoding's name."""
    try:
        decoder = codecs.getincrementaldecoder(encoding)
        characters = [decoder("surrogateescape").decode(bytes([byte])) for byte in range(256)]
    except UnicodeError:
        characters = [""]
    table = "".join(characters) if all(len(character) == 1 for character in characters) else ""
    return table, table.startswith(bytes(range(128)).decode()) or encoding == "utf-8", encoding.encode()


@cache
def _whole_decoder(encoding: str) -> Callable[[bytes], Any]:
    """Decodes a record in one piece if that keeps every offset, and else returns the same bytes."""
    table, plain, __ = decoding(encoding)
    if table:
        return lambda body: (
            body.decode() if plain and body.isascii() else codecs.charmap_decode(body, "strict", table)[0]
        )
    return lambda body: body.decode() if plain and body.isascii() else body
