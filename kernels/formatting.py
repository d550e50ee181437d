"""Runs formats on the records of a stretch of the master file, as the steps of isis/pft/compiling/steps.py.

A step calls a Python function. For the commonest ones, on whole numbers, texts and lists of texts, it does the same
here and makes no object. It knows no rule of the language but line breaking and heading mode. A stretch in which a
record is unusual or a step fails gives None, and is left to the plain code.
"""

import operator

import cython
from cython import Py_ssize_t, Py_UCS4, bint, longlong, ushort
from cython.cimports import operations as do
from cython.cimports.checked import number, part, span
from cython.cimports.cpython.unicode import PyUnicode_AsUCS4, PyUnicode_Decode, PyUnicode_FromKindAndData
from cython.cimports.libc.string import memcmp, memmove
from cython.cimports.masterfile import Field, Shape, Stored, find_field, find_record
from cython.cimports.operations import CELLS, NUMBER, OBJECT, TEXT, TEXTS, inside

from isis.pft.compiling import steps
from isis.pft.running import lines, runtime

LARGEST = cython.declare(longlong, 2**40)

# A number is its `start`. A text has `size` cells, a list two for each of its texts, and both may grow by `room` more.
Value = cython.struct(kind=cython.int, room=cython.int, start=longlong, size=Py_ssize_t)
p_Value = cython.typedef(cython.pointer[Value])
Step = cython.struct(
    jump=cython.int, operation=cython.uchar, when=cython.uchar, target=ushort, second=ushort, operands=ushort[7]
)

_TWINS = {
    steps.same: do.SAME,
    operator.add: do.ADD,
    operator.sub: do.SUBTRACT,
    steps.larger: do.LARGER,
    operator.lt: do.LESS,
    operator.le: do.NOT_MORE,
    steps.first_and_rest: do.FIRST,
    operator.eq: do.EQUAL,
    len: do.LENGTH,
    operator.contains: do.CONTAINS,
    operator.getitem: do.ITEM,
    steps.sliced: do.SLICE,
    steps.appended: do.APPEND,
    steps.before: do.BEFORE,
    steps.after: do.AFTER,
    str.isascii: do.IS_ASCII,
    runtime.heading: do.HEADING,
    lines.fold: do.FOLD,
    lines.fold_wide: do.FOLD_WIDE,
}


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _within(index: longlong, count: Py_ssize_t) -> Py_ssize_t:
    """An end of a slice."""
    return max(0, index + count) if index < 0 else min(index, count)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _set(value: p_Value, kind: cython.int, start: longlong, size: Py_ssize_t) -> bint:
    value.kind, value.room, value.start, value.size = kind, 0, start, size
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _slice(whole: p_Value, start: p_Value, end: p_Value, target: p_Value) -> bint:
    shift: cython.int = whole.kind == TEXTS
    if start.kind != NUMBER or end.kind != NUMBER:
        return False
    first, last = _within(start.start, whole.size >> shift), _within(end.start, whole.size >> shift)
    return _set(target, whole.kind, whole.start + (first << shift), max(0, last - first) << shift)


@cython.final
@cython.cclass
class Machine:
    """Texts are never changed, only added to. They lie in `cells`: the constants, then those of the record in hand."""

    cells: cython.uint[CELLS]
    used: Py_ssize_t
    constant: Py_ssize_t
    characters: cython.uint[256]
    program: object
    functions: list
    objects: list
    places: bytes
    """For each tag, the place of its texts among the values, or 0."""
    memory: tuple
    values: p_Value
    steps: cython.pointer[Step]

    def __cinit__(self, program):
        """Each place that the program names is checked here, and so need not be when it runs."""
        self.program, self.objects = program, list(program.values)
        self.functions = [(step.function, len(step.operands)) for step in program.steps]
        sizes = len(self.objects) * cython.sizeof(Value), len(self.functions) * cython.sizeof(Step)
        self.memory = tuple(map(bytearray, sizes))
        self.values = cython.cast(p_Value, part(self.memory[0], 0, sizes[0]))
        self.steps = cython.cast(cython.pointer[Step], part(self.memory[1], 0, sizes[1]))
        index: Py_ssize_t
        at: Py_ssize_t
        for index, constant in enumerate(program.values):
            self.take(index, constant)
        self.constant = self.used
        for index, step in enumerate(program.steps):
            own = self.steps + index
            own.operation = do.UPPER if step.function in program.uppers else _TWINS.get(step.function, do.CALL)
            own.jump, own.when = step.jump.step if step.jump else -1, step.when
            own.target, own.second = self.place(step.target), self.place(step.second)
            for at in range(7):
                own.operands[at] = self.place(step.operands[at] if at < len(step.operands) else 0)
            if len(step.operands) > 7:
                raise IndexError("too many operands")
        places = bytearray(2 * 2**16)
        for tag, place in program.fields.items():
            places[2 * tag : 2 * tag + 2] = int(self.place(place)).to_bytes(2, "little")
        self.places = bytes(places)

    @cython.cfunc
    @cython.exceptval(-1)
    def place(self, place: Py_ssize_t) -> Py_ssize_t:
        if not 0 <= place < min(len(self.objects), 2**16):
            raise IndexError("outside the values")
        return place

    def rows(self, data: bytes, start: longlong, mfns, addresses, shape: Shape, table: str, _plain, encoding: bytes):
        """For each active record, its MFN and what each format gives. The arguments are as in records.py."""
        record, byte = cython.declare(Stored), cython.declare(Py_ssize_t)
        for byte in range(256 if table else 0):
            self.characters[byte] = ord(table[byte])
        rows, fields, results = [], list(self.program.fields.values()), list(self.program.results)
        try:
            for mfn, address in zip(mfns, addresses):  # noqa: B905 (Cython makes a C loop only of the plain form)
                at: longlong = address
                if not find_record(data, at - start, mfn, cython.address(shape), cython.address(record)):
                    return None
                if record.status == 1:
                    continue
                self.used = self.constant
                self.take(self.place(steps.MFN), mfn)
                for place in fields:
                    self.values[self.place(place)] = Value(TEXTS, 0, 0, 0)
                if not self.read(data, cython.address(record), cython.address(shape), None if table else encoding):
                    return None
                self.run()
                rows.append((mfn, *[self.give(self.place(place)) for place in results]))
        except Exception:  # the plain code raises it again, or has more room
            return None
        return rows

    @cython.cfunc
    @cython.exceptval(-1)
    def read(self, data: bytes, record: cython.pointer[Stored], shape: cython.pointer[Shape], encoding) -> cython.int:
        """With no `encoding`, each byte is one of `characters`."""
        field = cython.declare(Field)
        index: Py_ssize_t
        at: Py_ssize_t
        for index in range(record.count):
            if not find_field(data, record, index, shape, cython.address(field)):
                return False
            if place := number(self.places, 2 * field.tag, 2):
                stored, size = span(data, field.start, field.size), field.size
                if encoding is not None:
                    text = PyUnicode_Decode(cython.cast(cython.p_char, stored), size, encoding, "surrogateescape")
                    start, size = self.copy(text), len(text)
                else:
                    start = self.new(size)
                    cells = inside(self.cells, start, size)
                    for at in range(size):
                        cells[at] = self.characters[stored[at]]
                self.append(self.values + place, start, size)
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def run(self) -> cython.int:
        at: Py_ssize_t = 0
        index: Py_ssize_t
        count: Py_ssize_t = len(self.functions)
        while 0 <= at < count:
            step = self.steps + at
            if not self.twin(step):
                function, operands = self.functions[at]
                result = function(*[self.give(step.operands[index]) for index in range(operands)])
                if step.second:
                    result, second = result
                    self.take(step.second, second)
                self.take(step.target, result)
            at += 1
            if step.jump >= 0:
                value = self.values + step.target
                truth: bint = value.start != 0 if value.kind == NUMBER else value.size != 0
                if (bool(self.objects[step.target]) if value.kind == OBJECT else truth) == step.when:
                    at = step.jump
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def twin(self, step: cython.pointer[Step]) -> cython.int:
        """False if it leaves the step to Python."""
        one, other = self.values + step.operands[0], self.values + step.operands[1]
        target, operation = self.values + step.target, step.operation
        if operation == do.SAME:
            return one.kind != OBJECT and _set(target, one.kind, one.start, one.size)
        if one.kind == TEXT:
            return self.on_text(step, one, other, target)
        if one.kind == TEXTS:
            return self.on_texts(step, one, other, target)
        if one.kind != NUMBER or other.kind != NUMBER:
            return False
        if operation == do.LESS:
            result: longlong = one.start < other.start
        elif operation == do.NOT_MORE:
            result = one.start <= other.start
        elif operation == do.EQUAL:
            result = one.start == other.start
        elif operation == do.ADD:
            result = one.start + other.start
        elif operation == do.SUBTRACT:
            result = one.start - other.start
        elif operation == do.LARGER:
            result = max(one.start, other.start)
        else:
            return False
        return -LARGEST < result < LARGEST and _set(target, NUMBER, result, 0)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def on_text(self, step: cython.pointer[Step], text: p_Value, other: p_Value, target: p_Value) -> cython.int:
        operation = step.operation
        at: longlong
        if operation == do.LENGTH:
            return _set(target, NUMBER, text.size, 0)
        if operation == do.ADD and other.kind == TEXT:
            start, size = other.start, other.size
            if target != text:
                _set(target, TEXT, text.start, text.size)
            return self.extend(target, start, size)
        if operation in (do.CONTAINS, do.BEFORE, do.AFTER) and other.kind == TEXT and other.size:
            at = self.find(text, other)
            if operation == do.CONTAINS:
                return _set(target, NUMBER, at >= 0, 0)
            if operation == do.BEFORE:
                return _set(target, TEXT, text.start, text.size if at < 0 else at)
            at = text.size if at < 0 else at + other.size
            return _set(target, TEXT, text.start + at, text.size - at)
        if operation == do.EQUAL and other.kind == TEXT:
            return _set(target, NUMBER, text.size == other.size and (not text.size or self.find(text, other) == 0), 0)
        if operation == do.ITEM and other.kind == NUMBER and -text.size <= other.start < text.size:
            return _set(target, TEXT, text.start + _within(other.start, text.size), 1)
        if operation == do.SLICE:
            return _slice(text, other, self.values + step.operands[2], target)
        if operation == do.IS_ASCII:
            return _set(target, NUMBER, self.bits(text) < 0x80, 0)
        if operation == do.UPPER:
            return self.bits(text) < 0x80 and self.upper(text, target)
        if operation == do.HEADING:
            return self.heading(text, target)
        return (operation == do.FOLD or (operation == do.FOLD_WIDE and self.bits(text) < 0x200)) and self.fold(step)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def on_texts(self, step: cython.pointer[Step], texts: p_Value, other: p_Value, target: p_Value) -> cython.int:
        operation, count, pairs = step.operation, texts.size >> 1, inside(self.cells, texts.start, texts.size)
        at: longlong = 0
        if operation == do.LENGTH:
            return _set(target, NUMBER, count, 0)
        if operation == do.FIRST and count:
            _set(self.values + step.second, TEXTS, texts.start + 2, texts.size - 2)
            return _set(target, TEXT, pairs[0], pairs[1])
        if operation == do.ITEM and other.kind == NUMBER and 0 <= other.start < count:
            return _set(target, TEXT, pairs[2 * other.start], pairs[2 * other.start + 1])
        if operation == do.CONTAINS and other.kind == TEXT and not other.size:
            while at < count and pairs[2 * at + 1]:
                at += 1
            return _set(target, NUMBER, at < count, 0)
        if operation == do.APPEND and other.kind == TEXT and texts == target:
            return self.append(target, other.start, other.size)
        return operation == do.SLICE and _slice(texts, other, self.values + step.operands[2], target)

    # Cells and values

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def new(self, size: Py_ssize_t) -> Py_ssize_t:
        """Where so many unused cells start."""
        inside(self.cells, self.used, size)
        self.used += size
        return self.used - size

    @cython.cfunc
    @cython.exceptval(-1)
    def copy(self, text: str) -> Py_ssize_t:
        start = self.new(len(text))
        PyUnicode_AsUCS4(text, cython.cast(cython.pointer[Py_UCS4], inside(self.cells, start, len(text))), len(text), 0)
        return start

    @cython.cfunc
    @cython.exceptval(-1)
    def take(self, place: Py_ssize_t, thing) -> cython.int:
        if type(thing) is str:
            return _set(self.values + place, TEXT, self.copy(thing), len(thing))
        if (type(thing) is int or type(thing) is bool) and -(2**40) < thing < 2**40:
            return _set(self.values + place, NUMBER, thing, 0)
        self.objects[place] = thing
        return _set(self.values + place, TEXTS if type(thing) is list and not thing else OBJECT, 0, 0)

    @cython.cfunc
    def give(self, place: Py_ssize_t):
        at: Py_ssize_t
        value = self.values + place
        if value.kind == NUMBER:
            return value.start
        if value.kind == OBJECT:
            return self.objects[place]
        cells = inside(self.cells, value.start, value.size)
        if value.kind == TEXT:
            return PyUnicode_FromKindAndData(4, cells, value.size)
        return [
            PyUnicode_FromKindAndData(4, inside(self.cells, cells[2 * at], cells[2 * at + 1]), cells[2 * at + 1])
            for at in range(value.size >> 1)
        ]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def grow(self, value: p_Value, size: Py_ssize_t) -> Py_ssize_t:
        """Where so many more cells of it start. If it must move for them, it takes room for as many again."""
        if size > value.room:
            start = self.new(2 * value.size + size + 16)
            memmove(inside(self.cells, start, value.size), inside(self.cells, value.start, value.size), 4 * value.size)
            value.start, value.room = start, value.size + size + 16
        value.room -= size
        value.size += size
        return value.start + value.size - size

    @cython.cfunc
    @cython.exceptval(-1)
    def extend(self, text: p_Value, start: Py_ssize_t, size: Py_ssize_t) -> cython.int:
        more = inside(self.cells, start, size)
        if not text.size:
            return _set(text, TEXT, start, size)
        memmove(inside(self.cells, self.grow(text, size), size), more, 4 * size)
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def append(self, texts: p_Value, start: Py_ssize_t, size: Py_ssize_t) -> cython.int:
        pair = inside(self.cells, self.grow(texts, 2), 2)
        pair[0], pair[1] = start, size
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def repeat(self, text: p_Value, character: cython.uint, count: Py_ssize_t) -> cython.int:
        cells, at = inside(self.cells, self.grow(text, count), count), cython.declare(Py_ssize_t)
        for at in range(count):
            cells[at] = character
        return True

    # Texts

    @cython.cfunc
    @cython.exceptval(-2)
    def find(self, text: p_Value, wanted: p_Value) -> Py_ssize_t:
        cells, sought, at = (
            inside(self.cells, text.start, text.size),
            inside(self.cells, wanted.start, wanted.size),
            cython.declare(Py_ssize_t),
        )
        size = wanted.size
        for at in range(text.size - size + 1 if size else 0):
            if (
                cells[at] == sought[0]
                and cells[at + size - 1] == sought[size - 1]
                and (size < 3 or not memcmp(cells + at, sought, 4 * size))
            ):
                return at
        return -1

    @cython.cfunc
    @cython.exceptval(-1)
    def bits(self, text: p_Value) -> cython.int:
        """Those that any of its characters has."""
        cells, at = inside(self.cells, text.start, text.size), cython.declare(Py_ssize_t)
        bits: cython.uint = 0
        for at in range(text.size):
            bits |= cells[at]
        return bits

    @cython.cfunc
    @cython.exceptval(-1)
    def upper(self, text: p_Value, target: p_Value) -> cython.int:
        size, start, at = text.size, self.new(text.size), cython.declare(Py_ssize_t)
        cells, capitals = inside(self.cells, text.start, size), inside(self.cells, start, size)
        for at in range(size):
            capitals[at] = cells[at] - 32 if ord("a") <= cells[at] <= ord("z") else cells[at]
        return _set(target, TEXT, start, size)

    @cython.cfunc
    @cython.exceptval(-1)
    def heading(self, text: p_Value, target: p_Value) -> cython.int:
        """It leaves filing information to Python."""
        cells, end, marks = inside(self.cells, text.start, text.size), text.size, cython.declare(cython.int, 0)
        at: Py_ssize_t
        for at in range(end):
            marks |= (cells[at] == ord("^")) | (cells[at] == ord("<")) | (cells[at] == ord(">"))
        if not marks:
            return _set(target, TEXT, text.start, end)
        made = inside(self.cells, self.used, 2 * end + 2)
        size: Py_ssize_t = 0
        at = 0
        code_follows: bint = False
        opened: bint = False
        while at < end:
            character: Py_UCS4 = cells[at]
            mark: Py_UCS4 = 0
            at += 1
            if (character == "=" and opened) or (code_follows and character in "<>"):
                return False
            if character in "<>":
                opened = opened or character == "<"
                if character == ">" and at < end and cells[at] == ord("<"):
                    mark, at, opened = ";", at + 1, True
            elif code_follows or (character == "^" and at == end):
                if size:
                    comma: bint = code_follows and character in "bcdefghiBCDEFGHI"
                    mark = ";" if code_follows and character in "aA" else "," if comma else "."
                code_follows = False
            elif character == "^":
                code_follows = True
            else:
                made[size], size = character, size + 1
            if mark:
                made[size], made[size + 1], size = mark, 32, size + 2
        return _set(target, TEXT, self.new(size), size)

    @cython.cfunc
    @cython.exceptval(-2)
    def last_blank(self, text: Value, start: Py_ssize_t, end: Py_ssize_t, before_word: bint) -> Py_ssize_t:
        cells, at = inside(self.cells, text.start, text.size), cython.declare(Py_ssize_t)
        for at in range(min(end, text.size) - 1, max(0, start) - 1, -1):
            if cells[at] == 32 and not (before_word and (at + 1 == text.size or cells[at + 1] == 32)):
                return at
        return -1

    @cython.cfunc
    @cython.exceptval(-1)
    def fold(self, step: cython.pointer[Step]) -> cython.int:
        given = cython.declare(longlong[7])
        at: Py_ssize_t
        for at in range(1, 7):
            if self.values[step.operands[at]].kind != NUMBER:
                return False
            given[at] = self.values[step.operands[at]].start
        piece: Value = self.values[step.operands[0]]
        room, width, first, rest, kept, gap = given[1], given[2], given[3], given[4], given[5], given[6]
        if width < 1 or room > width or not 0 <= gap <= piece.size or min(first, rest) < 0 or not step.second:
            return False
        output = Value(TEXT, 0, 0, 0)
        made = cython.address(output)
        margin: Py_ssize_t = first if first < width else 0
        if room == width and not kept and margin:
            self.repeat(made, 32, margin)
            self.extend(made, piece.start, piece.size)
            piece, output, margin = output, Value(TEXT, 0, 0, 0), 0
        start: Py_ssize_t = 0
        end: Py_ssize_t = piece.size - gap
        if room == width or (end >= room and self.last_blank(piece, kept, room, kept and end != room) < 0):
            self.repeat(made, 10, room != width)
            self.repeat(made, 32, margin)
            room = width - margin
        while end - start >= room:
            cut = self.last_blank(piece, start + kept, start + room, kept and end - start != room)
            after: Py_ssize_t = start + room if cut < 0 else cut + 1
            indent: Py_ssize_t = rest if rest < width and after < end else 0
            self.extend(made, piece.start + start, (after if cut < 0 else cut + kept) - start)
            self.repeat(made, 10, 1)
            self.repeat(made, 32, indent)
            start, room = after, width - indent
        room -= end - start
        self.extend(made, piece.start + start, end + min(gap, room) - start)
        self.values[step.target], self.values[step.second] = output, Value(NUMBER, 0, max(0, room - gap), 0)
        return True
