"""Between master file records and ISO 2709 ones, for quick_export.py and quick_import.py in isis/exchange/formats/iso.

A record that is in any way unusual is handed back, and left to the plain code.
"""

import cython
from cython import Py_ssize_t, p_uchar, uchar
from cython.cimports.checked import part, span
from cython.cimports.cpython.bytes import PyBytes_FromStringAndSize
from cython.cimports.cpython.unicode import PyUnicode_DecodeUTF8
from cython.cimports.libc.string import memchr, memcmp, memcpy, memset
from cython.cimports.masterfile import Field, Shape, Stored, find_field, find_record

LEADER = cython.declare(Py_ssize_t, 24)
ENTRY = cython.declare(Py_ssize_t, 12)
LONGEST = cython.declare(Py_ssize_t, 99_999)
# As in isis/marc/record.py.
MARC_LEADER = cython.declare(bytes, b"00000nam a2200000   4500")
LEADER_TAG = cython.declare(Py_ssize_t, 3000)
CHARSET = cython.declare(Py_ssize_t, 3100)
LETTERED = cython.declare(Py_ssize_t, 3101)
ORIGINAL = cython.declare(Py_ssize_t, 3102)
UNSURE = cython.declare(cython.int, 256)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _write_digits(target: p_uchar, count: cython.int, value: cython.uint) -> cython.void:
    while count:
        count -= 1
        target[count], value = 48 + value % 10, value // 10


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _read_digits(source: p_uchar, count: cython.int) -> Py_ssize_t:
    """Negative if one is not a digit."""
    value: Py_ssize_t = 0
    index: cython.int
    for index in range(count):
        if not 48 <= source[index] <= 57:
            return -1
        value = 10 * value + source[index] - 48
    return value


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _write_number(target: p_uchar, size: Py_ssize_t, value: Py_ssize_t) -> cython.void:
    """Little-endian, of two or four bytes."""
    target[0], target[1] = value & 0xFF, value >> 8 & 0xFF
    if size == 4:
        target[2], target[3] = value >> 16 & 0xFF, value >> 24 & 0xFF


@cython.cfunc
def _new_bytes(size: Py_ssize_t) -> bytes:
    return PyBytes_FromStringAndSize(cython.NULL, size)


@cython.cfunc
def _folded(flat: bytearray, length: Py_ssize_t, width: Py_ssize_t, line_end: bytes) -> bytes:
    width, gap = width if width > 0 else length, max(len(line_end), 0)
    folded = _new_bytes(length + (length + width - 1) // width * gap)
    done: Py_ssize_t = 0
    at: Py_ssize_t = 0
    while done < length:
        size: Py_ssize_t = min(width, length - done)
        memcpy(span(folded, at, size), part(flat, done, size), size)
        memcpy(span(folded, at + size, gap), span(line_end, 0, gap), gap)
        done, at = done + size, at + size + gap
    return folded


@cython.cfunc
@cython.inline
def _field(data: bytes, record: Stored, index: Py_ssize_t, shape: Shape) -> Field:
    """Of a record whose fields have all been found before."""
    field = Field(0, 0, 0)
    find_field(data, cython.address(record), index, cython.address(shape), cython.address(field))
    return field


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def _leader_code(data: bytes, field: Field) -> cython.int:
    """What a field puts in the leader: 0 if nothing, and UNSURE if that takes the plain code to tell."""
    if not (5 <= field.tag - LEADER_TAG <= 11 or 17 <= field.tag - LEADER_TAG <= 23):
        return UNSURE if field.tag == LETTERED else 0
    code: uchar = span(data, field.start, 1)[0] if field.size else 32
    if code == 0 or (code == ord("&") and field.size > 1):
        return UNSURE
    return 0 if field.size > 1 or code > 127 else 32 if code == ord("#") else code


@cython.cfunc
@cython.exceptval(-1)
def _is_name(data: bytes, field: Field) -> cython.int:
    """Whether a field 100 is surely not UNIMARC's, whose first subfield starts with a date."""
    at: Py_ssize_t
    if field.size < 17:
        return True
    for at in range(4, 8):
        byte: uchar = span(data, field.start + at, 1)[0]
        if byte > ord("A") and byte not in b"^a|" and byte != 0xA0:
            return True
    return False


@cython.final
@cython.cclass
class Builder:
    flat: bytearray
    leader: bytes
    field_end: uchar
    record_end: uchar
    coding: uchar
    skip_bad: cython.bint
    left_out: list

    @cython.cfunc
    @cython.exceptval(-1)
    def build(self, data: bytes, record: Stored, shape: Shape) -> Py_ssize_t:
        """Lays the record out in `flat`, and gives its length; or 0."""
        field = cython.declare(Field)
        index: Py_ssize_t
        base: Py_ssize_t = LEADER + 1
        is_marc: cython.bint = False
        flat = self.flat
        memcpy(part(flat, 0, LEADER), span(self.leader, 0, LEADER), LEADER)
        for index in range(record.count):
            if not find_field(data, cython.address(record), index, cython.address(shape), cython.address(field)):
                return 0
            if field.tag <= 999:
                base += ENTRY
            elif code := _leader_code(data, field):
                if code == UNSURE:
                    return 0
                if not is_marc:
                    memcpy(part(flat, 0, LEADER), span(MARC_LEADER, 0, LEADER), LEADER)
                part(flat, field.tag - LEADER_TAG, 1)[0], is_marc = code, True
        if base >= LONGEST or (is_marc and not self.declare(data, record, shape)):
            return 0
        end: Py_ssize_t = base
        place: Py_ssize_t = LEADER
        for index in range(record.count):
            field = _field(data, record, index, shape)
            if field.tag > 999:
                if not (is_marc and (field.tag == CHARSET or field.tag == ORIGINAL or _leader_code(data, field))):
                    self.left_out.append(field.tag)
                continue
            if field.size > 9998 or end + field.size + 2 > LONGEST:
                return 0
            entry = part(flat, place, ENTRY)
            _write_digits(entry, 3, field.tag)
            _write_digits(entry + 3, 4, field.size + 1)
            _write_digits(entry + 7, 5, end - base)
            target = part(flat, end, field.size + 1)
            memcpy(target, span(data, field.start, field.size), field.size)
            target[field.size] = self.field_end
            place, end = place + ENTRY, end + field.size + 1
        whole = part(flat, 0, end + 1)
        _write_digits(whole, 5, end + 1)
        _write_digits(whole + 12, 5, base)
        whole[base - 1], whole[end] = self.field_end, self.record_end
        return 0 if self.left_out and not self.skip_bad else end + 1

    @cython.cfunc
    @cython.exceptval(-1)
    def declare(self, data: bytes, record: Stored, shape: Shape) -> cython.int:
        """MARC 21 that is not all ASCII names its character set in the leader. False if it may be UNIMARC."""
        index: Py_ssize_t
        at: Py_ssize_t
        bits: uchar = 0
        has_200: cython.bint = False
        has_245: cython.bint = False
        is_name: cython.bint = True
        if part(self.flat, 9, 1)[0] == self.coding:
            return True
        for index in range(record.count):
            field = _field(data, record, index, shape)
            has_200, has_245 = has_200 or field.tag == 200, has_245 or field.tag == 245
            is_name = _is_name(data, field) if field.tag == 100 else is_name
            text = span(data, field.start, field.size)
            for at in range(field.size if bits < 128 else 0):
                bits |= text[at]
        if bits < 128 or (has_200 and not has_245):
            return True
        part(self.flat, 9, 1)[0] = self.coding
        return is_name


def export(
    data: bytes, start: cython.longlong, mfns, addresses, shape: Shape, form, coding: str = " ", skip_bad=False
) -> list:
    """The active records as an ISO file has them. `form` is its Shape, and `coding` is for a MARC leader's place 9.

    They come in runs. Each has its records, the MFNs by each tag that was left out, and the MFN of the unusual record
    that ends it, or 0.
    """
    line_end: bytes = form.line_end.encode()
    width: Py_ssize_t = form.width
    record = cython.declare(Stored)
    builder: Builder = Builder()
    builder.flat, builder.leader, builder.left_out = bytearray(LONGEST), form.leader.encode("latin-1"), []
    builder.field_end, builder.record_end = ord(form.field_end), ord(form.record_end)
    builder.coding, builder.skip_bad = ord(coding), skip_bad
    runs, records, left_out = [], [], {}
    for mfn, address in zip(mfns, addresses):  # noqa: B905 (Cython makes a C loop only of the plain form)
        at: cython.longlong = address
        length: Py_ssize_t = 0
        if find_record(data, at - start, mfn, cython.address(shape), cython.address(record)):
            if record.status == 1:
                continue
            length = builder.build(data, record, shape)
        if length:
            records.append(_folded(builder.flat, length, width, line_end))
            for tag in builder.left_out:
                left_out.setdefault(tag, []).append(mfn)
        else:
            runs.append((records, left_out, mfn))
            records, left_out = [], {}
        if builder.left_out:
            builder.left_out = []
    return [*runs, (records, left_out, 0)]


@cython.cfunc
@cython.exceptval(-1)
def _unfold(
    flat: bytearray, data: bytes, at: Py_ssize_t, length: Py_ssize_t, width: Py_ssize_t, line_end: bytes
) -> Py_ssize_t:
    """Copies a record without its line ends. Gives where the next starts, or 0 if the lines are not as they should."""
    is_sure: cython.bint = not line_end or (width > 0 and line_end[len(line_end) - 1] == 10)
    width, gap = width if width > 0 else length, len(line_end)
    done: Py_ssize_t = 0
    while done < length:
        size: Py_ssize_t = min(width, length - done)
        if at + size + gap > len(data) or memcmp(span(data, at + size, gap), span(line_end, 0, gap), gap):
            return 0
        memcpy(part(flat, done, size), span(data, at, size), size)
        done, at = done + size, at + size + gap
    return at if is_sure or not memchr(part(flat, 0, length), line_end[gap - 1], length) else 0


@cython.cfunc
@cython.exceptval(-1)
def _is_mixed(flat: bytearray, length: Py_ssize_t, is_utf8: cython.bint) -> cython.int:
    """Whether a record in UTF-8 has other bytes, or one in a code page has what may be a letter of UTF-8."""
    whole = part(flat, 0, length)
    if is_utf8:
        try:
            PyUnicode_DecodeUTF8(cython.cast(cython.p_char, whole), length, cython.NULL)
        except UnicodeDecodeError:
            return True
    elif memchr(whole, 0xC3, length):
        at: Py_ssize_t
        for at in range(1, length):
            if whole[at - 1] == 0xC3 and 0x80 <= whole[at] <= 0xBF:
                return True
    return False


@cython.final
@cython.cclass
class Packer:
    shape: Shape
    granule: Py_ssize_t
    longest: Py_ssize_t
    field_end: uchar
    tags: bytearray
    """Of the last record, as little-endian numbers; there are `count`."""
    count: Py_ssize_t
    has_cut_tags: cython.bint
    most: cython.int[4096]
    own: cython.int[4096]
    unsorted: cython.bint

    @cython.cfunc
    @cython.exceptval(-1)
    def enter(self, record: bytes, index: Py_ssize_t, tag: Py_ssize_t, at: Py_ssize_t, size: Py_ssize_t) -> cython.int:
        place: Py_ssize_t = self.shape.leader_size + index * self.shape.entry_size
        digits: Py_ssize_t = self.shape.length_size
        _write_number(part(self.tags, 2 * index, 2), 2, tag)
        _write_number(span(record, place, 2), 2, tag)
        _write_number(span(record, place + self.shape.position_at, digits), digits, at)
        _write_number(span(record, place + self.shape.size_at, digits), digits, size)
        return 0

    @cython.cfunc
    def packed(self, flat: bytearray, length: Py_ssize_t, codes: bytes) -> bytes:
        """Empty if the record is unusual. `codes` has a place in the leader and a byte, for each leader field."""
        shape, whole = self.shape, part(flat, 0, length)
        index: Py_ssize_t
        base = _read_digits(whole + 12, 5)
        if not LEADER < base < length or base % ENTRY != 1 or whole[base - 1] != self.field_end:
            return b""
        extra: Py_ssize_t = len(codes) // 2
        count: Py_ssize_t = (base - LEADER) // ENTRY
        room: Py_ssize_t = length - 1 - base - count + extra
        first: Py_ssize_t = shape.leader_size + (extra + count) * shape.entry_size
        stored: Py_ssize_t = (first + room + self.granule - 1) & -self.granule
        if room < extra or stored > self.longest or memchr(whole, 0x1F, length):
            return b""
        record = _new_bytes(stored)
        memset(span(record, 0, first), 0, first)
        memset(span(record, first + room, stored - first - room), 32, stored - first - room)
        _write_number(span(record, 4, shape.length_size), shape.length_size, stored)
        _write_number(span(record, shape.base_at, shape.length_size), shape.length_size, first)
        _write_number(span(record, shape.leader_size - 4, 2), 2, extra + count)
        for index in range(extra):
            self.enter(record, index, LEADER_TAG + codes[2 * index], index, 1)
            span(record, first + index, 1)[0] = codes[2 * index + 1]
        position: Py_ssize_t = extra
        letters: Py_ssize_t = 0
        has_245: cython.bint = False
        for index in range(count):
            entry = part(flat, LEADER + ENTRY * index, ENTRY)
            tag, size, at = _read_digits(entry, 3), _read_digits(entry + 3, 4) - 1, _read_digits(entry + 7, 5)
            if tag < 1 or size < 0 or position + size > room or at != position - extra + index:
                return b""
            source = part(flat, base + at, size + 1)
            if source[size] != self.field_end:
                return b""
            memcpy(span(record, first + position, size), source, size)
            self.enter(record, extra + index, tag, position, size)
            letters, has_245 = letters + (tag == 300 and size == 1), has_245 or tag == 245
            position += size
        self.count, self.has_cut_tags = extra + count, letters > 1 and has_245
        return record if position == room else b""

    @cython.cfunc
    @cython.exceptval(-1)
    def tally(self) -> cython.int:
        """Takes in the tags of the last record."""
        tags = part(self.tags, 0, 2 * self.count)
        index: Py_ssize_t
        last: Py_ssize_t = 0
        for index in range(self.count):
            tag: Py_ssize_t = (tags[2 * index] | tags[2 * index + 1] << 8) & 4095
            self.own[tag] += 1
            self.most[tag] = max(self.most[tag], self.own[tag])
            self.unsorted, last = self.unsorted | (tag < last), tag
        for index in range(self.count):
            self.own[(tags[2 * index] | tags[2 * index + 1] << 8) & 4095] = 0
        return 0

    @cython.cfunc
    def pattern(self) -> tuple:
        """Each tag as often as any record has it, and in order only if all records are."""
        tag: Py_ssize_t
        tags = []
        for tag in range(4096):
            if self.most[tag]:
                tags += [tag] * self.most[tag]
        return tuple(tags[::-1] if self.unsorted else tags)


def pack(data: bytes, form, shape: Shape, granule: Py_ssize_t, longest: Py_ssize_t, codes_of, encoding) -> tuple | None:
    """The parts of a `Packed`. None if the data is not all whole records.

    `codes_of` is `leader_codes`. Records are searched for other encodings than `encoding`, unless it is None.
    """
    line_end: bytes = form.line_end.encode()
    record_end: uchar = ord(form.record_end)
    width: Py_ssize_t = form.width
    is_utf8: cython.bint = encoding == "utf-8"
    at: Py_ssize_t = 0
    size: Py_ssize_t = len(data.rstrip(b"\x1a"))
    packer: Packer = Packer()
    packer.shape, packer.granule, packer.longest = shape, granule, longest
    packer.field_end, packer.tags = ord(form.field_end), bytearray(LONGEST // 4)
    flat, leader, codes = bytearray(LONGEST), b"", None
    records, cut, unusual = [], [], []
    while at < size:
        length = _read_digits(span(data, at, 5), 5) if size - at > LEADER else 0
        at = _unfold(flat, data, at, length, width, line_end) if length >= LEADER + 2 else 0
        if not at or part(flat, length - 1, 1)[0] != record_end:
            return None
        whole = part(flat, 0, length)
        if not leader or memcmp(whole + 5, span(leader, 0, 7), 7) or memcmp(whole + 17, span(leader, 12, 3), 3):
            leader = whole[5:20]
            codes = codes_of(leader[:7], leader[12:])
        record = b"" if codes is None else packer.packed(flat, length, codes)
        if record:
            packer.tally()
        if not record or (encoding is not None and _is_mixed(flat, length, is_utf8)):
            unusual.append((len(records), whole[:length]))
        elif packer.has_cut_tags:
            cut.append(len(records))
        records.append(record)
    return (records, {packer.pattern()}, cut, unusual) if records else None
