"""Runs formats on the records of a stretch of the master file, as the steps of isis/pft/compiling/steps.py.

A step calls a Python function. For the commonest ones, on whole numbers, texts and lists of texts, it does the same
here and makes no object. It knows no rule of the language but line breaking and heading mode. A stretch in which a
record is unusual or a step fails gives None, and is left to the plain code.
"""

import operator

import cython
from cython import Py_ssize_t, Py_UCS4, bint, longlong, pointer, uchar, ushort
from cython.cimports import values as do
from cython.cimports.checked import number, part, span
from cython.cimports.cpython.unicode import PyUnicode_AsUCS4, PyUnicode_Decode, PyUnicode_FromKindAndData
from cython.cimports.masterfile import Field, Shape, Stored, find_field, find_record
from cython.cimports.values import NUMBER, OBJECT, TEXT, TEXTS, Cells, Value, cells_of, inside, put, unused

from isis.pft.compiling import steps
from isis.pft.running import lines, runtime
from isis.text import character_width

LARGEST = cython.declare(longlong, 2**40)

p_Value = cython.typedef(pointer[Value])
Step = cython.struct(
    jump=cython.int, operation=uchar, when=uchar, count=uchar, target=ushort, second=ushort, operands=ushort[7]
)

_TWINS = {steps.same: do.SAME, operator.add: do.ADD, operator.sub: do.SUBTRACT, steps.larger: do.LARGER}
_TWINS |= {operator.lt: do.LESS, operator.le: do.NOT_MORE, operator.eq: do.EQUAL, operator.contains: do.CONTAINS}
_TWINS |= {len: do.LENGTH, operator.getitem: do.ITEM, steps.first_and_rest: do.FIRST, steps.sliced: do.SLICE}
_TWINS |= {steps.appended: do.APPEND, steps.before: do.BEFORE, steps.after: do.AFTER, str.isascii: do.IS_ASCII}
_TWINS |= {lines.columns: do.COLUMNS}
_TWINS |= {runtime.heading: do.HEADING, lines.fold: do.FOLD, lines.fold_wide: do.FOLD_WIDE}


@cython.final
@cython.cclass
class Machine:
    memory: Cells
    cells: pointer[Cells]
    constant: Py_ssize_t
    """So many cells hold the constants. Those after them are for the record in hand."""
    capitals: ushort[65536]
    """Of each character that was met; 1 if only Python knows."""
    widths: uchar[65536]
    """Likewise 1 for one column, or else 2."""
    characters: cython.uint[256]
    program: object
    functions: list
    objects: list
    places: bytes
    """For each tag, the place of its texts among the values, or 0."""
    arrays: tuple
    values: p_Value
    steps: pointer[Step]

    def __cinit__(self, program):
        """Each place that the program names is checked here, and so need not be when it runs."""
        self.program, self.objects, self.cells = program, list(program.values), cython.address(self.memory)
        self.functions = [step.function for step in program.steps]
        sizes = len(self.objects) * cython.sizeof(Value), len(self.functions) * cython.sizeof(Step)
        self.arrays = tuple(map(bytearray, sizes))
        self.values = cython.cast(p_Value, part(self.arrays[0], 0, sizes[0]))
        self.steps = cython.cast(pointer[Step], part(self.arrays[1], 0, sizes[1]))
        index: Py_ssize_t
        at: Py_ssize_t
        for index, constant in enumerate(program.values):
            self.take(index, constant)
        self.constant = self.cells.used
        for index, step in enumerate(program.steps):
            own = self.steps + index
            own.operation = do.UPPER if step.function == program.upper else _TWINS.get(step.function, do.CALL)
            own.jump, own.when = step.jump.step if step.jump else -1, step.when
            own.count = min(len(step.operands), 7)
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
                self.cells.used = self.constant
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
    def read(self, data: bytes, record: pointer[Stored], shape: pointer[Shape], encoding) -> cython.int:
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
                    start, cells = self.cells.used, unused(self.cells, size)
                    for at in range(size):
                        cells[at] = self.characters[stored[at]]
                do.append(self.cells, self.values + place, start, size)
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def run(self) -> cython.int:
        at: Py_ssize_t = 0
        count: Py_ssize_t = len(self.functions)
        while 0 <= at < count:
            step = self.steps + at
            if not self.twin(step):
                result = self.functions[at](*[self.give(place) for place in step.operands[: step.count]])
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
    def twin(self, step: pointer[Step]) -> cython.int:
        """False if it leaves the step to Python."""
        one, other = self.values + step.operands[0], self.values + step.operands[1]
        target, operation = self.values + step.target, step.operation
        if operation == do.SAME:
            return one.kind != OBJECT and put(target, one.kind, one.start, one.size)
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
        return -LARGEST < result < LARGEST and put(target, NUMBER, result, 0)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def on_text(self, step: pointer[Step], text: p_Value, other: p_Value, target: p_Value) -> cython.int:
        operation = step.operation
        at: longlong
        if operation == do.LENGTH:
            return put(target, NUMBER, text.size, 0)
        if operation == do.ADD and other.kind == TEXT:
            start, size = other.start, other.size
            if target != text:
                put(target, TEXT, text.start, text.size)
            return do.extend(self.cells, target, start, size)
        if operation in (do.CONTAINS, do.BEFORE, do.AFTER) and other.kind == TEXT and other.size:
            at = do.find(self.cells, text, other)
            if operation == do.CONTAINS:
                return put(target, NUMBER, at >= 0, 0)
            if operation == do.BEFORE:
                return put(target, TEXT, text.start, text.size if at < 0 else at)
            at = text.size if at < 0 else at + other.size
            return put(target, TEXT, text.start + at, text.size - at)
        if operation == do.EQUAL and other.kind == TEXT:
            return put(target, NUMBER, text.size == other.size and do.find(self.cells, text, other) == 0, 0)
        if operation == do.ITEM and other.kind == NUMBER and -text.size <= other.start < text.size:
            return put(target, TEXT, text.start + do.within(other.start, text.size), 1)
        if operation == do.SLICE:
            return do.put_slice(target, text, other, self.values + step.operands[2])
        if operation == do.IS_ASCII:
            return put(target, NUMBER, do.bits(self.cells, text) < 0x80, 0)
        if operation == do.UPPER:
            return self.upper(text, target)
        if operation == do.HEADING:
            return self.heading(text, target)
        if operation == do.COLUMNS:
            return self.is_narrow(text) and put(target, NUMBER, text.size, 0)
        return (operation == do.FOLD or (operation == do.FOLD_WIDE and self.is_narrow(text))) and self.fold(step)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def on_texts(self, step: pointer[Step], texts: p_Value, other: p_Value, target: p_Value) -> cython.int:
        operation, count, pairs = step.operation, texts.size >> 1, cells_of(self.cells, texts)
        at: longlong = 0
        if operation == do.LENGTH:
            return put(target, NUMBER, count, 0)
        if operation == do.FIRST and count:
            put(self.values + step.second, TEXTS, texts.start + 2, texts.size - 2)
            return put(target, TEXT, pairs[0], pairs[1])
        if operation == do.ITEM and other.kind == NUMBER and 0 <= other.start < count:
            return put(target, TEXT, pairs[2 * other.start], pairs[2 * other.start + 1])
        if operation == do.CONTAINS and other.kind == TEXT and not other.size:
            while at < count and pairs[2 * at + 1]:
                at += 1
            return put(target, NUMBER, at < count, 0)
        if operation == do.APPEND and other.kind == TEXT and texts == target:
            return do.append(self.cells, target, other.start, other.size)
        return operation == do.SLICE and do.put_slice(target, texts, other, self.values + step.operands[2])

    # Python's objects

    @cython.cfunc
    @cython.exceptval(-1)
    def copy(self, text: str) -> Py_ssize_t:
        PyUnicode_AsUCS4(text, cython.cast(pointer[Py_UCS4], unused(self.cells, len(text))), len(text), 0)
        return self.cells.used - len(text)

    @cython.cfunc
    @cython.exceptval(-1)
    def take(self, place: Py_ssize_t, thing) -> cython.int:
        if type(thing) is str:
            return put(self.values + place, TEXT, self.copy(thing), len(thing))
        if (type(thing) is int or type(thing) is bool) and -(2**40) < thing < 2**40:
            return put(self.values + place, NUMBER, thing, 0)
        self.objects[place] = thing
        return put(self.values + place, TEXTS if type(thing) is list and not thing else OBJECT, 0, 0)

    @cython.cfunc
    def give(self, place: Py_ssize_t):
        value = self.values + place
        if value.kind == NUMBER:
            return value.start
        if value.kind == OBJECT:
            return self.objects[place]
        cells = cells_of(self.cells, value)
        if value.kind == TEXT:
            return PyUnicode_FromKindAndData(4, cells, value.size)
        return [
            PyUnicode_FromKindAndData(4, inside(self.cells, cells[2 * at], cells[2 * at + 1]), cells[2 * at + 1])
            for at in range(value.size >> 1)
        ]

    # Texts

    @cython.cfunc
    @cython.exceptval(-1)
    def upper(self, text: p_Value, target: p_Value) -> cython.int:
        size, cells, at = text.size, cells_of(self.cells, text), cython.declare(Py_ssize_t)
        made = unused(self.cells, size)
        for at in range(size):
            made[at] = cells[at] - 32 if ord("a") <= cells[at] <= ord("z") else cells[at]
        for at in range(size if do.bits(self.cells, text) >= 0x80 else 0):
            code: Py_ssize_t = cells[at]
            if 0x80 <= code <= 0xFFFF and not self.capitals[code]:
                self.capitals[code] = self.program.capital(chr(code)) or 1
            if code > 0xFFFF or self.capitals[code] == 1:
                return False
            made[at] = self.capitals[code] or made[at]
        return put(target, TEXT, self.cells.used - size, size)

    @cython.cfunc
    @cython.exceptval(-1)
    def is_narrow(self, text: p_Value) -> cython.int:
        """Whether each character takes one column."""
        cells, at = cells_of(self.cells, text), cython.declare(Py_ssize_t)
        for at in range(text.size if do.bits(self.cells, text) >= 0x100 else 0):
            code: Py_ssize_t = cells[at]
            if code <= 0xFFFF and not self.widths[code]:
                self.widths[code] = 1 if character_width(chr(code)) == 1 else 2
            if code > 0xFFFF or self.widths[code] != 1:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def heading(self, text: p_Value, target: p_Value) -> cython.int:
        """It leaves filing information to Python."""
        cells, end, marks = cells_of(self.cells, text), text.size, cython.declare(cython.int, 0)
        at: Py_ssize_t
        for at in range(end):
            marks |= (cells[at] == ord("^")) | (cells[at] == ord("<")) | (cells[at] == ord(">"))
        if not marks:
            return put(target, TEXT, text.start, end)
        made = inside(self.cells, self.cells.used, 2 * end + 2)
        size: Py_ssize_t = 0
        at = 0
        code_follows: bint = False
        opened: bint = False
        while at < end:
            character: Py_UCS4 = cells[at]
            mark: Py_UCS4 = 0
            at += 1
            if not (code_follows or character in "^<=>"):
                made[size], size = character, size + 1
                continue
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
        unused(self.cells, size)
        return put(target, TEXT, self.cells.used - size, size)

    @cython.cfunc
    @cython.exceptval(-2)
    def last_blank(self, text: p_Value, start: Py_ssize_t, end: Py_ssize_t, before_word: bint) -> Py_ssize_t:
        cells, at = cells_of(self.cells, text), cython.declare(Py_ssize_t)
        for at in range(min(end, text.size) - 1, max(0, start) - 1, -1):
            if cells[at] == 32 and not (before_word and (at + 1 == text.size or cells[at + 1] == 32)):
                return at
        return -1

    @cython.cfunc
    @cython.exceptval(-1)
    def fold(self, step: pointer[Step]) -> cython.int:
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
            do.repeat(self.cells, made, 32, margin)
            do.extend(self.cells, made, piece.start, piece.size)
            piece, output, margin = output, Value(TEXT, 0, 0, 0), 0
        start: Py_ssize_t = 0
        end: Py_ssize_t = piece.size - gap
        if room == width or (
            end >= room and self.last_blank(cython.address(piece), kept, room, kept and end != room) < 0
        ):
            do.repeat(self.cells, made, 10, room != width)
            do.repeat(self.cells, made, 32, margin)
            room = width - margin
        while end - start >= room:
            cut = self.last_blank(cython.address(piece), start + kept, start + room, kept and end - start != room)
            after: Py_ssize_t = start + room if cut < 0 else cut + 1
            indent: Py_ssize_t = rest if rest < width and after < end else 0
            do.extend(self.cells, made, piece.start + start, (after if cut < 0 else cut + kept) - start)
            do.repeat(self.cells, made, 10, 1)
            do.repeat(self.cells, made, 32, indent)
            start, room = after, width - indent
        room -= end - start
        do.extend(self.cells, made, piece.start + start, end + min(gap, room) - start)
        self.values[step.target], self.values[step.second] = output, Value(NUMBER, 0, max(0, room - gap), 0)
        return True
