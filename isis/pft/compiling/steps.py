"""Turns the Python code of compiled formats into flat steps, for the kernel that runs them on stored records.

A step is `values[target] = function(*values[operands])`, and may then jump. The rules of the language are all in the
code that it is made from. A format with Python that is not known here becomes one step, which calls its function.
"""

import ast
import builtins
import operator
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial, reduce
from itertools import accumulate, compress
from types import ModuleType
from typing import Any, NamedTuple

from isis.pft.environment import Environment
from isis.record import FieldMap
from isis.text import lacking

MFN = 1
"""The place of the record's number among the values. Place 0 stands for none."""
MOST_VALUES = 2**16
MOST_CHARACTERS = 2**17
_MOST_OPERANDS = 7
_TAGS = range(2**16)
_END = 2**39
_ASCII = bytes(range(128)).decode()
_TEXT_METHODS = ("isascii", "partition", "replace", "rstrip", "zfill")
_ARITHMETIC = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.FloorDiv: operator.floordiv}
# The function, whether its operands change places, and what it gives if the relation holds.
_RELATIONS: dict[type, tuple[Callable[..., Any], bool, bool]] = {
    ast.Eq: (operator.eq, False, True),
    ast.NotEq: (operator.eq, False, False),
    ast.Lt: (operator.lt, False, True),
    ast.Gt: (operator.lt, True, True),
    ast.LtE: (operator.le, False, True),
    ast.GtE: (operator.le, True, True),
    ast.In: (operator.contains, True, True),
}


def same(value: Any) -> Any:
    return value


def larger(one: float, other: float) -> float:
    return max(one, other)


def first_and_rest(texts: Sequence[str]) -> tuple[str, Sequence[str]]:
    return texts[0], texts[1:]


def sliced(sequence: Sequence[Any], start: int, end: int) -> Sequence[Any]:
    return sequence[start:end]


def appended(texts: list[str], text: str) -> list[str]:
    return [*texts, text]


def before(text: str, mark: str) -> str:
    return text.partition(mark)[0]


def after(text: str, mark: str) -> str:
    return text.partition(mark)[2]


def _with_field(fields: FieldMap, tag: int, texts: list[str]) -> FieldMap:
    return fields | {tag: texts} if texts else fields


def _fail() -> None:
    raise ValueError("the plain code has the message")


class Label:
    step = 0


class Step(NamedTuple):
    function: Callable[..., Any]
    operands: Sequence[int]
    target: int
    second: int = 0
    """If there is one, the function gives a pair."""
    jump: Label | None = None
    when: bool = True
    """The truth of the target for which it jumps."""


class Steps:
    """Those of several formats, which share the record."""

    def __init__(self, environment: Environment) -> None:
        self.steps: list[Step] = []
        self.values: list[object] = [None, 0]
        self.fields: dict[int, int] = {}
        """The place of each tag's texts."""
        self.results: list[int] = []
        self.upper: Callable[[str], str] | None = None
        """The environment's, if it is used and does to ASCII what `str.upper` does."""
        self._encoding = environment.encoding
        self._constants: dict[object, int] = {}

    @property
    def fits(self) -> bool:
        characters = sum(len(value) for value in self.values if isinstance(value, str))
        return len(self.values) <= MOST_VALUES and characters <= MOST_CHARACTERS

    def capital(self, character: str) -> int:
        """The code of its capital, or 0 unless that is one character whatever stands beside it."""
        combines = unicodedata.category(character)[0] in "MC" or "\u1100" <= character <= "\u11ff"
        if self.upper is None or combines or lacking(character, self._encoding):
            return 0
        capital = self.upper(_ASCII + character).removeprefix(_ASCII.upper())
        return ord(capital) if len(capital) == 1 and capital <= "\uffff" else 0

    def prune(self) -> None:
        """Drop those that set a value which no step reads."""
        read = {operand for step in self.steps for operand in step.operands}.union(self.results)
        needed = [step.function is not same or bool(step.jump) or step.target in read for step in self.steps]
        numbers = list(accumulate(needed, initial=0))
        for label in {step.jump for step in self.steps if step.jump}:
            label.step = numbers[label.step]
        self.steps = list(compress(self.steps, needed))

    def add(self, code: ast.Module, names: Mapping[str, Any]) -> bool:
        """False if the code has what is not known here; nothing is added then."""
        start, result = len(self.steps), self.new()
        try:
            _Translator(self, names, result).module(code)
        except (_Unknown, RecursionError):
            del self.steps[start:]
            return False
        self.results.append(result)
        return True

    def add_call(self, run: Callable[[int, FieldMap], object], tags: Iterable[int]) -> None:
        fields = self.step(dict)
        for tag in tags:
            self.step(_with_field, fields, self.constant(tag), self.field(tag), target=fields)
        self.results.append(self.step(run, MFN, fields))

    def new(self, value: object = None) -> int:
        self.values.append(value)
        return len(self.values) - 1

    def constant(self, value: object) -> int:
        key = value if type(value) in (str, int) else (id(value),)
        if key not in self._constants:
            self._constants[key] = self.new(value)
        return self._constants[key]

    def field(self, tag: int) -> int:
        if tag in _TAGS and tag not in self.fields:
            self.fields[tag] = self.new([])
        return self.fields.get(tag) or self.new([])

    def step(self, function: Callable[..., Any], *operands: int, target: int = 0, second: int = 0) -> int:
        if len(operands) > _MOST_OPERANDS:
            raise _Unknown
        self.steps.append(Step(function, operands, target := target or self.new(), second))
        return target

    def jump(
        self, label: Label, when: bool = True, operands: Sequence[int] = (), function: Callable[..., Any] = same
    ) -> None:
        """With no operands, always."""
        self.steps.append(Step(function, operands or [self.constant(1)], 0, 0, label, when))

    def mark(self, label: Label | None = None) -> Label:
        label = label or Label()
        label.step = len(self.steps)
        return label


class _Unknown(Exception):
    pass


class _Translator:
    def __init__(self, steps: Steps, names: Mapping[str, Any], result: int) -> None:
        self._out, self._names, self._result = steps, names, result
        self._variables = {"mfn": MFN}
        self._exits = {"return": Label()}
        """Where `break`, `return` and the exceptions that stand for jumps lead."""

    def module(self, code: ast.Module) -> None:
        if len(code.body) > 1 or not isinstance(function := code.body[0], ast.FunctionDef):
            raise _Unknown
        self._block(function.body)
        self._out.mark(self._exits["return"])

    def _variable(self, node: ast.expr) -> int:
        if not isinstance(node, ast.Name) or node.id == "fields":
            raise _Unknown
        if node.id not in self._variables:
            self._variables[node.id] = self._out.new()
        return self._variables[node.id]

    @contextmanager
    def _leaving(self, exits: Mapping[str, Label]) -> Iterator[None]:
        outer, self._exits = self._exits, {**self._exits, **exits}
        yield
        self._exits = outer

    def _block(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            self._statement(statement)

    def _statement(self, node: ast.stmt) -> None:
        out = self._out
        match node:
            case ast.Assign(targets, value) if len(targets) == 1 or isinstance(value, ast.Constant):
                for target in targets:
                    self._assign(target, value)
            case ast.AugAssign(name, sign, value):
                self._value(ast.BinOp(name, sign, value), self._variable(name))
            case ast.If(ast.BoolOp(), [ast.Assign(_, ast.Call(ast.Name("heading"))) as only], []):
                self._statement(only)  # the test only spares Python a call
            case ast.If(test, body, otherwise):
                self._choose(test, partial(self._block, body), partial(self._block, otherwise) if otherwise else None)
            case ast.While(test, body, []):
                with self._loop(partial(self._jump, test)):
                    self._block(body)
            case ast.For(name, items, body, []):
                with self._each(items, self._variable(name)):
                    self._block(body)
            case ast.Try():
                self._try(node)
            case ast.Raise() | ast.Break():
                label = self._exits.get(getattr(node.exc, "attr", "") if isinstance(node, ast.Raise) else "break")
                out.jump(label) if label else out.step(_fail)
            case ast.Return(ast.expr() as value):
                self._value(value, self._result)
                out.jump(self._exits["return"])
            case ast.Expr(value):
                self._value(value)
            case _ if not isinstance(node, ast.Pass):
                raise _Unknown

    def _assign(self, target: ast.expr, value: ast.expr) -> None:
        match target, value:
            case ast.Tuple(names), ast.Tuple(values) if all(isinstance(each, ast.Constant) for each in values):
                for pair in zip(names, values, strict=True):
                    self._assign(*pair)
            case ast.Tuple([first, second]), ast.Call():
                self._call(value, self._variable(first), self._variable(second))
            case ast.Tuple(names), _:
                whole = self._value(value, self._out.new())
                for index, each in enumerate(names):
                    self._out.step(operator.getitem, whole, self._out.constant(index), target=self._variable(each))
            case _:
                self._value(value, self._variable(target))

    def _try(self, node: ast.Try) -> None:
        """Only BREAK and CONTINUE are caught. Any real exception leaves the record to the plain code."""
        jumps = {each.type.attr: each.body for each in node.handlers if isinstance(each.type, ast.Attribute)}
        end, jumps = Label(), {name: body for name, body in jumps.items() if name in ("Break", "Continue")}
        labels = {name: end if isinstance(body[0], ast.Pass) else Label() for name, body in jumps.items()}
        with self._leaving(labels):
            self._block(node.body)
        for name, label in labels.items():
            if label is not end:
                self._out.jump(end)
                self._out.mark(label)
                self._block(jumps[name])
        self._out.mark(end)

    def _choose(self, test: ast.expr, then: Callable[[], object], otherwise: Callable[[], object] | None) -> None:
        self._jump(test, other := Label(), False)
        then()
        if otherwise:
            self._out.jump(end := Label())
            self._out.mark(other)
            otherwise()
            other = end
        self._out.mark(other)

    @contextmanager
    def _loop(self, jump: Callable[[Label, bool], None]) -> Iterator[None]:
        """`jump(label, when)` tests whether there is another pass."""
        jump(end := Label(), False)
        start = self._out.mark()
        with self._leaving({"break": end}):
            yield
        jump(start, True)
        self._out.mark(end)

    @contextmanager
    def _each(self, items: ast.expr, item: int) -> Iterator[None]:
        """What is added in the block is done with each item in turn."""
        out = self._out
        match items:
            case ast.GeneratorExp(element, [ast.comprehension(name, inner, [])]):
                with self._each(inner, self._variable(name)):
                    self._value(element, item)
                    yield
            case ast.Call(ast.Name("range"), [first, last]):
                index, end = self._value(first, out.new()), self._value(last, out.new())
                with self._loop(partial(out.jump, function=operator.lt, operands=(index, end))):
                    out.step(same, index, target=item)
                    out.step(operator.add, index, out.constant(1), target=index)
                    yield
            case _:
                rest = self._value(items, out.new())
                with self._loop(partial(out.jump, operands=[rest])):
                    out.step(first_and_rest, rest, target=item, second=rest)
                    yield

    def _jump(self, test: ast.expr, label: Label, when: bool) -> None:
        match test:
            case ast.UnaryOp(ast.Not(), operand):
                self._jump(operand, label, not when)
            case ast.BoolOp(sign, [*others, last]):
                decisive, end = isinstance(sign, ast.Or), Label()
                for other in others:
                    self._jump(other, label if when == decisive else end, decisive)
                self._jump(last, label, when)
                self._out.mark(end)
            case ast.Compare(left, [sign], [right]) if type(sign) in _RELATIONS:
                function, turned, holds = _RELATIONS[type(sign)]
                operands = self._value(left), self._value(right)
                self._out.jump(label, when == holds, operands[:: -1 if turned else 1], function)
            case ast.Compare(left, [first, second], [middle, right]):
                both = [ast.Compare(left, [first], [middle]), ast.Compare(middle, [second], [right])]
                self._jump(ast.BoolOp(ast.And(), [*both]), label, when)
            case ast.Compare():
                raise _Unknown
            case _:
                self._out.jump(label, when, [self._value(test)])

    def _value(self, node: ast.expr, target: int = 0) -> int:
        """The place of the value: `target`, if that is given, which is written to last."""
        place = self._worked_out(node, target)
        return self._out.step(same, place, target=target) if target and place != target else place

    def _worked_out(self, node: ast.expr, target: int) -> int:
        out, value = self._out, self._value
        step = partial(out.step, target=target)
        match node:
            case ast.Name(name) if name in self._variables:
                return self._variables[name]
            case ast.Constant(constant):
                return out.constant(constant)
            case ast.Name() | ast.Attribute() if (known := self._known(node)) is not None:
                return out.constant(known)
            case ast.Attribute(owner, name):
                return step(getattr, value(owner), out.constant(name))
            case ast.BinOp(left, sign, right) if type(sign) in _ARITHMETIC:
                return step(_ARITHMETIC[type(sign)], value(left), value(right))
            case ast.UnaryOp(ast.USub(), ast.Constant(int(number))):
                return out.constant(-number)
            case ast.UnaryOp(ast.USub(), operand):
                return step(operator.neg, value(operand))
            case ast.Compare() | ast.UnaryOp(ast.Not()):
                return value(ast.IfExp(node, ast.Constant(1), ast.Constant(0)), target)
            case ast.IfExp(test, then, otherwise):
                target = target or out.new()
                self._choose(test, partial(value, then, target), partial(value, otherwise, target))
                return target
            case ast.BoolOp(sign, operands):
                result, end = out.new(), Label()
                for operand in operands:
                    out.jump(end, isinstance(sign, ast.Or), [value(operand, result)])
                out.mark(end)
                return result
            case ast.NamedExpr(name, operand):
                return value(operand, self._variable(name))
            case ast.Call():
                return self._call(node, target)
        return self._collection(node, target)

    def _collection(self, node: ast.expr, target: int) -> int:
        """One that is made, or a part of one."""
        value, step = self._value, partial(self._out.step, target=target)
        match node:
            case ast.Subscript(ast.Call(ast.Attribute(text, "partition"), [mark]), ast.Constant(0 | 2 as index)):
                return step(after if index else before, value(text), value(mark))
            case ast.Subscript(sequence, ast.Slice(start, end_at, None)):
                return step(sliced, value(sequence), self._bound(start, 0), self._bound(end_at, _END))
            case ast.Subscript(sequence, key):
                return step(operator.getitem, value(sequence), value(key))
            case ast.List([ast.Starred(ast.Call(ast.Name("filter"), [ast.Constant(None), items]))]):
                return self._folded(items, [], appended, only_true=True)
            case ast.Tuple(items):
                return step(_tuple, *map(value, items))
            case ast.List([]):
                return step(list)
            case ast.Dict([], []):
                return step(dict)
        raise _Unknown

    def _bound(self, node: ast.expr | None, missing: int) -> int:
        is_missing = node is None or (isinstance(node, ast.Constant) and node.value is None)
        return self._out.constant(missing) if node is None or is_missing else self._value(node)

    def _known(self, node: ast.expr) -> Any:
        """What a name stands for, or a name in a module, if it is no variable."""
        if isinstance(node, ast.Name) and node.id not in self._variables:
            return self._names.get(node.id) or getattr(builtins, node.id, None)
        if isinstance(node, ast.Attribute) and isinstance(module := self._known(node.value), ModuleType):
            return getattr(module, node.attr)
        return None

    def _call(self, node: ast.Call, target: int, second: int = 0) -> int:
        out = self._out
        step = partial(out.step, target=target, second=second)
        match node:
            case ast.Call(ast.Attribute(ast.Name("fields"), "get"), [ast.Constant(int(tag)), _]):
                return out.field(tag)
            case ast.Call(ast.Attribute(ast.Constant(""), "join"), [items]):
                return self._folded(items, "", operator.add)
            case ast.Call(ast.Name("any"), [items]):
                return self._any(items)
            case ast.Call(ast.Name("sum"), [ast.Call(ast.Name("map"), [ast.Name("bool"), items])]):
                return step(len, self._folded(items, [], appended, only_true=True))
            case ast.Call(ast.Name("max"), [_, _, *_], []):
                return reduce(partial(out.step, larger), map(self._value, node.args))
            case ast.Call(ast.Attribute(text, name), arguments, []) if name in _TEXT_METHODS and not self._known(text):
                return step(getattr(str, name), *map(self._value, [text, *arguments]))
        if any(not isinstance(each.value, ast.Constant) for each in node.keywords):
            raise _Unknown
        if (function := self._known(node.func)) is None:
            return step(operator.call, *map(self._value, [node.func, *node.args]))
        if function is self._names["upper"] and not out.upper and function(_ASCII) == _ASCII.upper():
            out.upper = function
        keywords = {str(each.arg): ast.literal_eval(each.value) for each in node.keywords}
        return step(partial(function, **keywords) if keywords else function, *map(self._value, node.args))

    def _folded(self, items: ast.expr, empty: object, add: Callable[..., Any], *, only_true: bool = False) -> int:
        out = self._out
        whole, item, passed = out.step(same, out.constant(empty)), out.new(), Label()
        with self._each(items, item):
            if only_true:
                out.jump(passed, False, [item])
            out.step(add, whole, item, target=whole)
            out.mark(passed)
        return whole

    def _any(self, items: ast.expr) -> int:
        out = self._out
        found, item, end = out.step(same, out.constant(1)), out.new(), Label()
        with self._each(items, item):
            out.jump(end, True, [item])
        out.step(same, out.constant(0), target=found)
        out.mark(end)
        return found


def _tuple(*items: object) -> tuple[object, ...]:
    return items
