"""Short ways to build Python syntax trees. No text of a program is ever parsed as Python."""

import ast
from collections.abc import Sequence
from typing import TypeVar

Located = TypeVar("Located", ast.expr, ast.stmt)
Operand = ast.expr | float | bool


def value(operand: Operand) -> ast.expr:
    return operand if isinstance(operand, ast.expr) else ast.Constant(operand)


def load(name: str) -> ast.expr:
    return ast.Name(name, ast.Load())


def store(name: str) -> ast.Name:
    return ast.Name(name, ast.Store())


def assign(target: str | ast.expr, operand: Operand) -> ast.stmt:
    return ast.Assign([store(target) if isinstance(target, str) else target], value(operand))


def remember(name: str, operand: ast.expr) -> ast.expr:
    return ast.NamedExpr(store(name), operand)


def call(function: str, *arguments: Operand) -> ast.expr:
    return ast.Call(load(function), [value(argument) for argument in arguments], [])


def method(owner: ast.expr, name: str, *arguments: Operand) -> ast.expr:
    return ast.Call(ast.Attribute(owner, name, ast.Load()), [value(argument) for argument in arguments], [])


def binary(left: Operand, operator: ast.operator, right: Operand) -> ast.expr:
    return ast.BinOp(value(left), operator, value(right))


def compare(left: Operand, operator: ast.cmpop, right: Operand) -> ast.expr:
    return ast.Compare(value(left), [operator], [value(right)])


def within(low: float, operand: ast.expr, high: float) -> ast.expr:
    """`low <= operand < high`"""
    return ast.Compare(value(low), [ast.LtE(), ast.Lt()], [operand, value(high)])


def after(steps: Sequence[ast.expr], result: ast.expr) -> ast.expr:
    """An expression that evaluates the steps, and then gives the result."""
    return ast.Subscript(ast.Tuple([*steps, result], ast.Load()), value(-1), ast.Load()) if steps else result


def joined(parts: Sequence[ast.expr]) -> ast.expr:
    if len(parts) == 1:
        return parts[0]
    return ast.JoinedStr([ast.FormattedValue(part, -1) for part in parts])


def suite(statements: list[ast.stmt]) -> list[ast.stmt]:
    return statements or [ast.Pass()]


def define(name: str, parameters: list[str], shared: set[str], body: list[ast.stmt]) -> ast.stmt:
    """A function that assigns to the `shared` variables of the functions around it."""
    arguments = ast.arguments([], [ast.arg(parameter) for parameter in parameters], None, [], [], None, [])
    declarations: list[ast.stmt] = [ast.Nonlocal(sorted(shared))] if shared else []
    return ast.FunctionDef(name, arguments, suite(declarations + body), [])


def at(line: int, node: Located) -> Located:
    node.lineno = node.end_lineno = line
    node.col_offset = node.end_col_offset = 0
    return node
