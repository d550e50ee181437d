"""A checked program to Python code: one function, with the procedures as closures inside it."""

import ast
from collections.abc import Iterator
from contextlib import contextmanager
from types import CodeType

from pascal import emit, nodes
from pascal.expressions import Expressions, rounded
from pascal.symbols import Effect, Standard, Type, Variable
from pascal.translation import Frame, Translation, python_name

_LOOPS_IN_A_FUNCTION = 16  # Python allows 20; deeper ones move to a function of their own
_BRANCHES_IN_A_TREE = 12  # Python compiles `elif` by recursion
_LARGE_ARRAYS = 10_000  # a block with more elements polls at every call, before recursion can pile them up
_Branch = tuple[ast.expr, list[ast.stmt]]


def generate(program: nodes.Program, translation: Translation, name: str) -> CodeType:
    """Code that defines the function `main`, given the names of `pascal.runtime.namespace`."""
    main = _Compiler(translation).block(program.main, "main")
    return compile(ast.fix_missing_locations(ast.Module([main], [])), f"<{name!r}>", "exec")


def _initial(variable: Variable) -> ast.expr:
    if variable.boxed:
        return emit.call("cells", variable.length) if variable.length else emit.call("Cell")
    empty = ast.Constant("" if variable.type is Type.STRING else 0.0)
    return emit.binary(ast.List([empty], ast.Load()), ast.Mult(), variable.length + 1) if variable.length else empty


def _poll_if(tick: ast.expr) -> ast.stmt:
    return ast.If(tick, [ast.Expr(emit.call("poll"))], [])


def _forever(body: list[ast.stmt]) -> ast.stmt:
    # Besides drawing the ticks for next to nothing, `for` makes Python 3.11 optimize the function; `while` does not.
    return ast.For(emit.store("x"), emit.load("ticks"), [_poll_if(emit.load("x")), *body], [])


def _while(test: ast.expr, body: list[ast.stmt]) -> ast.stmt:
    return _forever([ast.If(test, emit.suite(body), [ast.Break()])])


class _Compiler:
    def __init__(self, translation: Translation) -> None:
        self._translation = translation
        self._expressions = Expressions(translation)
        self._value = self._expressions.value

    def block(self, block: nodes.Block, name: str) -> ast.stmt:
        procedure = block.symbol
        variables = [*procedure.variables, *filter(None, [procedure.result])]
        parameters = [python_name(parameter) for parameter in procedure.parameters]
        with self._function(procedure.name) as frame:
            body = []
            if sum(variable.length for variable in variables) > _LARGE_ARRAYS:
                body.append(_poll_if(ast.Constant(True)))
            elif procedure.name:
                body.append(_poll_if(emit.call("next", emit.load("ticks"))))
            body += [emit.assign(python_name(variable), _initial(variable)) for variable in variables]
            body += [self.block(inner, python_name(inner.symbol)) for inner in block.blocks]
            body += self._statements(block.body)
            if procedure.result:
                body.append(ast.Return(emit.load(python_name(procedure.result))))
            shared = frame.assigned - {*parameters, *map(python_name, variables)}
            return self._translation.at(block.name, emit.define(name, parameters, shared, body))

    @contextmanager
    def _function(self, procedure: str) -> Iterator[Frame]:
        outer, self._translation.frame = self._translation.frame, Frame(procedure)
        yield self._translation.frame
        self._translation.frame = outer

    def _statements(self, statements: list[nodes.Statement]) -> list[ast.stmt]:
        return [
            code if hasattr(code, "lineno") else self._translation.at(statement, code)
            for statement in statements
            for code in self._statement(statement)
        ]

    def _statement(self, statement: nodes.Statement) -> list[ast.stmt]:
        match statement:
            case nodes.Assignment():
                return self._assignment(statement)
            case nodes.Call(_, nodes.Reference(symbol=Standard.WRITE | Standard.WRITELN) as call):
                return self._write(call)
            case nodes.Call(_, nodes.Reference(symbol=Standard.READ | Standard.READLN) as call):
                return self._read(call)
            case nodes.Call(_, call):
                return [ast.Expr(self._expressions.call(call))]
            case nodes.If(_, branches, otherwise):
                tested = [(self._condition(branch.test), self._statements(branch.body)) for branch in branches]
                return self._first_of(tested, self._statements(otherwise))
            case nodes.Case():
                return self._case(statement)
        return self._loop(statement)

    def _condition(self, condition: nodes.Expression) -> ast.expr:
        code = self._value(condition)
        return code if hasattr(code, "lineno") else self._translation.at(condition, code)

    def _assignment(self, assignment: nodes.Assignment) -> list[ast.stmt]:
        target, value, variable = assignment.target, assignment.value, self._expressions.variable
        if target.index and target.effect + value.effect > Effect.HOST:
            # One side may change what the other sees, and Python would compute the subscript last.
            index = self._translation.temporary()
            element = variable(target, ast.Store(), emit.load(index))
            return [emit.assign(index, self._expressions.subscript(target)), emit.assign(element, self._value(value))]
        if suffixes := _appended(assignment):
            # Python lengthens a string in place only if a plain local is its one owner.
            return [
                emit.assign("y", emit.joined([self._value(suffix) for suffix in suffixes])),
                emit.assign("x", self._value(target)),
                emit.assign(variable(target, ast.Store()), ast.Constant("")),
                ast.AugAssign(emit.store("x"), ast.Add(), emit.load("y")),
                emit.assign(variable(target, ast.Store()), self._expressions.limited(value, emit.load("x"))),
            ]
        return [emit.assign(variable(target, ast.Store()), self._value(value))]

    def _write(self, call: nodes.Reference) -> list[ast.stmt]:
        # An item that does something must find the earlier ones written already.
        groups: list[list[ast.expr]] = [[]]
        for item in call.arguments:
            if groups[-1] and any(part.effect for part in (item.value, *item.formats)):
                groups.append([])
            groups[-1].append(self._item(item))
        functions = ["write"] * (len(groups) - 1) + ["write_line" if call.symbol is Standard.WRITELN else "write"]
        texts = [emit.joined(group or [ast.Constant("")]) for group in groups]
        writes = [emit.call(function, text, call.on_file) for function, text in zip(functions, texts, strict=True)]
        return [self._translation.at(call, ast.Expr(write), call.name) for write in writes]

    def _item(self, item: nodes.Argument) -> ast.expr:
        value, formats = self._value(item.value), [self._expressions.integer(number) for number in item.formats]
        if item.value.type is Type.STRING:
            return emit.call("padded_text", value, *formats) if formats else value
        return emit.call(("exponent_text", "integer_text", "fixed_text")[len(formats)], value, *formats)

    def _read(self, call: nodes.Reference) -> list[ast.stmt]:
        code: list[ast.stmt] = []
        for item in call.arguments:
            assert isinstance(item.value, nodes.Reference)
            method = "read_string" if item.value.type is Type.STRING else "read_real"
            target = self._expressions.variable(item.value, ast.Store())
            code.append(emit.assign(target, emit.method(emit.call("reader", call.on_file), method)))
        if call.symbol is Standard.READLN:
            code.append(ast.Expr(emit.method(emit.call("reader", call.on_file), "skip_line")))
        return [self._translation.at(call, statement, call.name) for statement in code]

    def _case(self, case: nodes.Case) -> list[ast.stmt]:
        selector = self._translation.temporary()
        branches = [
            (emit.compare(emit.load(selector), ast.Eq(), self._value(branch.test)), self._statements(branch.body))
            for branch in case.branches
        ]
        return [emit.assign(selector, self._value(case.selector)), *self._first_of(branches, [])]

    def _first_of(self, branches: list[_Branch], otherwise: list[ast.stmt]) -> list[ast.stmt]:
        """Run the first branch whose test holds. A long chain becomes several, linked by a flag."""
        if len(branches) <= _BRANCHES_IN_A_TREE:
            for test, body in reversed(branches):
                otherwise = [ast.If(test, emit.suite(body), otherwise)]
            return otherwise
        undecided = self._translation.temporary()
        code = [emit.assign(undecided, True)]
        for start in range(0, len(branches), _BRANCHES_IN_A_TREE):
            part = self._first_of(branches[start : start + _BRANCHES_IN_A_TREE], [emit.assign(undecided, True)])
            code.append(ast.If(emit.load(undecided), [emit.assign(undecided, False), *part], []))
        return [*code, ast.If(emit.load(undecided), emit.suite(otherwise), [])]

    def _loop(self, loop: nodes.Statement) -> list[ast.stmt]:
        frame = self._translation.frame
        if frame.loops == _LOOPS_IN_A_FUNCTION:
            name = self._translation.temporary()
            with self._function(frame.procedure) as inner:
                body = self._loop(loop)
            return [emit.define(name, [], inner.assigned, body), ast.Expr(emit.call(name))]
        frame.loops += 1
        code: list[ast.stmt]
        match loop:
            case nodes.While(_, condition, statements):
                code = [_while(self._condition(condition), self._statements(statements))]
            case nodes.Repeat(_, statements, condition):
                leave = ast.If(self._condition(condition), [ast.Break()], [])
                code = [_forever([*self._statements(statements), leave])]
            case nodes.For():
                code = self._for(loop)
        frame.loops -= 1
        return code

    def _for(self, loop: nodes.For) -> list[ast.stmt]:
        limit = self._translation.temporary()
        counter, target = self._value(loop.counter), self._expressions.variable(loop.counter, ast.Store())
        test = emit.compare(counter, ast.GtE() if loop.downward else ast.LtE(), emit.load(limit))
        step = emit.assign(target, rounded(emit.binary(counter, ast.Add(), -1.0 if loop.downward else 1.0)))
        return [
            emit.assign(target, self._value(loop.start)),
            emit.assign(limit, self._value(loop.limit)),
            _while(test, [*self._statements(loop.body), step]),
        ]


def _appended(assignment: nodes.Assignment) -> list[nodes.Expression]:
    """A, B and so on, if the assignment is `s := s | a | b` and they change no variable."""
    target = assignment.target
    match assignment.value:
        case nodes.Chain(_, nodes.Reference(symbol=target.symbol, index=None), steps) as chain if (
            chain.effect is not Effect.VARIABLES and all(step.operator == "|" for step in steps)
        ):
            return [step.operand for step in steps]
    return []
