"""Checked expressions to Python expressions.

A real is a Python float that single precision can hold, or an int from the library. A string is a `str`, inside a
`Cell` if it is ever passed by reference. The scratch names `x` and `y` never live across another operation.
"""

import ast
import math
from collections.abc import Sequence

from pascal import emit, nodes
from pascal.library import Kind, Routine
from pascal.limits import MAX_STRING
from pascal.symbols import Effect, Procedure, Type, Variable
from pascal.translation import Translation, python_name

_ARITHMETIC = {"+": ast.Add, "-": ast.Sub, "*": ast.Mult, "/": ast.Div}
_COMPARISONS = {"=": ast.Eq, "<>": ast.NotEq, "<": ast.Lt, "<=": ast.LtE, ">": ast.Gt, ">=": ast.GtE}
_SPLITTER = 2.0**29 + 1
_STEPS_IN_A_TREE = 4  # a longer chain is cut into parts, since Python compiles trees by recursion


def rounded(exact: ast.expr, *, may_underflow: bool = False) -> ast.expr:
    """Round to single precision by Veltkamp's splitting, which needs no call. The ends of the range take the call."""
    x, y = emit.load("x"), emit.load("y")
    scaled = emit.remember("y", emit.binary(x, ast.Mult(), _SPLITTER))
    nearest = emit.binary(scaled, ast.Sub(), emit.binary(y, ast.Sub(), x))
    exact = emit.remember("x", exact)
    usual = (
        emit.within(1e-74, emit.binary(exact, ast.Mult(), x), 1e76)
        if may_underflow
        else emit.within(-1e38, exact, 1e38)
    )
    return ast.IfExp(usual, nearest, emit.call("single", x))


class Expressions:
    def __init__(self, translation: Translation) -> None:
        self._translation = translation

    def value(self, expression: nodes.Expression) -> ast.expr:
        match expression:
            case nodes.Number(_, number):
                return ast.Constant(number)
            case nodes.String(_, text) if text not in self._translation.cells:
                return ast.Constant(text)
            case nodes.String():
                return ast.Attribute(self._cell(expression), "value", ast.Load())
            case nodes.Reference(symbol=Variable()):
                return self.variable(expression, ast.Load())
            case nodes.Reference(symbol=Procedure() | Routine()):
                return self.call(expression)
            case nodes.Reference():
                at_end = emit.method(emit.call("reader", expression.on_file), "at_end")
                return self._translation.at(expression, at_end, expression.name)
            case nodes.Unary(_, "+", operand):
                return self.value(operand)
            case nodes.Unary(_, operator, operand):
                return ast.UnaryOp(ast.Not() if operator == "not" else ast.USub(), self.value(operand))
            case nodes.Comparison():
                return self._comparison(expression)
        assert isinstance(expression, nodes.Chain)
        return self._chain(expression)

    def integer(self, expression: nodes.Expression) -> ast.expr:
        match expression:
            case nodes.Number(_, number) if math.isfinite(number):
                return ast.Constant(int(number))
            case nodes.Reference(symbol=Routine(result=Kind.INTEGER)):
                return self.value(expression)
        return emit.call("trunc", self.value(expression))

    def variable(
        self, reference: nodes.Reference, context: ast.expr_context, index: ast.expr | None = None
    ) -> ast.expr:
        """A variable or an element, to load or to store. `index` is its subscript, if that is computed already."""
        assert isinstance(reference.symbol, Variable)
        if reference.symbol.boxed:
            return ast.Attribute(self._slot(reference, ast.Load(), index), "value", context)
        return self._slot(reference, context, index)

    def subscript(self, reference: nodes.Reference) -> ast.expr:
        assert isinstance(reference.symbol, Variable) and reference.index
        length, x = reference.symbol.length, emit.load("x")
        valid = emit.within(1.0, emit.remember("x", self.value(reference.index)), length + 1.0)
        refusal = emit.call("bad_subscript", ast.Constant(reference.name), x, length)
        return ast.IfExp(valid, emit.call("trunc", x), self._translation.at(reference, refusal))

    def call(self, call: nodes.Reference) -> ast.expr:
        callee = call.symbol
        if isinstance(callee, Routine):
            name, routine, kinds = self._translation.routine(callee), callee.name, [k for _, k in callee.parameters]
        else:
            assert isinstance(callee, Procedure)
            name, routine = python_name(callee), ""
            kinds = [Kind.REFERENCE if parameter.boxed else Kind.REAL for parameter in callee.parameters]
        steps, arguments = self._operands([argument.value for argument in call.arguments], kinds)
        return self._translation.at(call, emit.after(steps, emit.call(name, *arguments)), routine)

    def limited(self, source: nodes.Node, text: ast.expr) -> ast.expr:
        fits = emit.compare(emit.call("len", emit.remember("x", text)), ast.LtE(), MAX_STRING)
        return ast.IfExp(fits, emit.load("x"), self._translation.at(source, emit.call("too_long")))

    def _slot(self, reference: nodes.Reference, context: ast.expr_context, index: ast.expr | None = None) -> ast.expr:
        assert isinstance(reference.symbol, Variable)
        name = python_name(reference.symbol)
        if reference.index:
            return ast.Subscript(emit.load(name), index or self.subscript(reference), context)
        if isinstance(context, ast.Store):
            self._translation.frame.assigned.add(name)
        return ast.Name(name, context)

    def _cell(self, expression: nodes.Expression) -> ast.expr:
        match expression:
            case nodes.String(_, text):
                return emit.load(self._translation.cells[text])
            case nodes.Reference(symbol=Variable()):
                return self._slot(expression, ast.Load())
        return emit.call("Cell", self.value(expression))

    def _operands(
        self, operands: Sequence[nodes.Expression], kinds: Sequence[Kind]
    ) -> tuple[list[ast.expr], list[ast.expr]]:
        """Steps to take first, and the operands after them.

        3.08 stacks the address of a string variable, so `s | f(s)` sees what F did to S. Where that can matter,
        everything else is computed before the variables are read.
        """
        compilers = {Kind.INTEGER: self.integer, Kind.REFERENCE: self._cell}
        values = [compilers.get(kind, self.value)(operand) for operand, kind in zip(operands, kinds, strict=True)]
        late = [kind is Kind.STRING and _is_variable(operand) for operand, kind in zip(operands, kinds, strict=True)]
        steps = []
        if any(late) and any(operand.effect is Effect.VARIABLES for operand in operands[late.index(True) :]):
            for place, value in enumerate(values):
                if not late[place]:
                    name = self._translation.temporary()
                    steps.append(emit.remember(name, value))
                    values[place] = emit.load(name)
        return steps, values

    def _comparison(self, comparison: nodes.Comparison) -> ast.expr:
        sides, operator = (comparison.left, comparison.right), _COMPARISONS[comparison.operator]()
        strings = comparison.left.type is Type.STRING
        steps, values = self._operands(sides, [Kind.STRING if strings else Kind.REAL] * 2)
        # Against ASCII, every encoding orders characters as Unicode does.
        if strings and comparison.operator not in ("=", "<>") and not any(map(_is_ascii, values)):
            values = [emit.call("in_bytes", value) for value in values]
        return emit.after(steps, emit.compare(values[0], operator, values[1]))

    def _chain(self, chain: nodes.Chain) -> ast.expr:
        operands = [chain.first, *(step.operand for step in chain.steps)]
        if all(step.operator == "|" for step in chain.steps):
            steps, values = self._operands(operands[:2], [Kind.STRING] * 2)
            text = emit.joined([*values, *map(self.value, operands[2:])])
            return emit.after(steps, self.limited(chain, text))
        parts: list[ast.expr] = []
        name = self._translation.temporary()
        result = self.value(chain.first)
        for count, step in enumerate(chain.steps):
            if count and not count % _STEPS_IN_A_TREE:
                parts.append(emit.remember(name, result))
                result = emit.load(name)
            result = self._step(result, step)
        return emit.after(parts, result)

    def _step(self, left: ast.expr, step: nodes.Step) -> ast.expr:
        right, operator = self.value(step.operand), step.operator
        if operator in ("and", "or") and step.operand.effect:
            return emit.binary(left, ast.BitAnd() if operator == "and" else ast.BitOr(), right)
        if operator in ("and", "or"):
            # Skipping a side without effects shows only in this: `(i <= n) and (a[i] > 0)` runs, as it does in 3.08.
            return ast.BoolOp(ast.And() if operator == "and" else ast.Or(), [left, right])
        if operator == "|":
            return self.limited(step, emit.joined([left, right]))
        if step.operand.type is Type.STRING:
            return emit.after([left, right], ast.Constant(""))
        if operator == "/" and not (isinstance(step.operand, nodes.Number) and step.operand.value):
            return emit.call("divide", left, right)
        return rounded(emit.binary(left, _ARITHMETIC[operator](), right), may_underflow=operator in "*/")


def _is_variable(operand: nodes.Expression) -> bool:
    return isinstance(operand, nodes.Reference) and isinstance(operand.symbol, Variable) and not operand.index


def _is_ascii(value: ast.expr) -> bool:
    return isinstance(value, ast.Constant) and str(value.value).isascii()
