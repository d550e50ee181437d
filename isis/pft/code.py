"""Builds Python syntax trees from templates.

Templates are constants of the compiler. What a user wrote enters the tree only as an `ast.Constant`, so it can never
become code. A name in capitals is a placeholder: it is filled from the keyword arguments, or else from `scope`.
"""

import ast
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from itertools import count
from typing import Any

_NOWHERE: dict[str, Any] = {"lineno": 1, "col_offset": 0}


class Name(str):
    """A variable of the generated code, as opposed to a text."""

    __slots__ = ()


Value = ast.expr | str | float | tuple[int, ...] | None


def _expression(value: Any, context: ast.expr_context) -> ast.expr:
    if isinstance(value, Name):
        return ast.Name(str(value), context, **_NOWHERE)
    return value if isinstance(value, ast.expr) else ast.Constant(value, **_NOWHERE)


@cache
def _parsed(template: str) -> list[ast.stmt]:
    return ast.parse(template).body


def _filled(node: Any, values: Mapping[str, Value], scope: Mapping[str, Value]) -> Any:
    if isinstance(node, list):
        return [_filled(item, values, scope) for item in node]
    if not isinstance(node, ast.AST) or not node._fields:
        return node
    if isinstance(node, ast.Name):
        return _expression((values if node.id in values else scope)[node.id], node.ctx) if node.id.isupper() else node
    return type(node)(*[_filled(getattr(node, name, None), values, scope) for name in node._fields], **_NOWHERE)


class Code:
    def __init__(self) -> None:
        self.module = ast.Module([], [])
        self.scope: dict[str, Value] = {}
        self._body = self.module.body
        self._numbers = count(1)

    def variable(self, stem: str) -> Name:
        return Name(f"{stem}_{next(self._numbers)}")

    def expression(self, template: str, **values: Value) -> ast.expr:
        filled: ast.expr = _filled(_parsed(template)[0], values, self.scope).value
        return filled

    def call(self, function: str, *arguments: Value) -> ast.expr:
        return ast.Call(
            self.expression(function), [_expression(value, ast.Load()) for value in arguments], [], **_NOWHERE
        )

    def joined(self, operator: str, operands: list[Value]) -> ast.expr:
        """The operands with `and` or `or` between them."""
        values = [_expression(operand, ast.Load()) for operand in operands]
        return ast.BoolOp(ast.And() if operator == "and" else ast.Or(), values, **_NOWHERE) if values[1:] else values[0]

    def emit(self, template: str, **values: Value) -> None:
        self._body += _filled(_parsed(template), values, self.scope)

    def keep(self, value: Value, stem: str = "value") -> Name:
        """Work the value out now, into a new variable."""
        self.emit("NAME = VALUE", NAME=(name := self.variable(stem)), VALUE=value)
        return name

    @contextmanager
    def _into(self, body: list[ast.stmt]) -> Iterator[None]:
        outer, self._body = self._body, body
        body.clear()
        yield
        if not body:
            self.emit("pass")
        self._body = outer

    @contextmanager
    def block(self, template: str, **values: Value) -> Iterator[None]:
        """Emit a compound statement. What is emitted inside the `with` is its body, in place of a `pass`."""
        self.emit(f"{template} pass" if template.endswith(":") else template, **values)
        with self._into(self._body[-1].body):  # type: ignore[attr-defined]
            yield

    @contextmanager
    def when(self, condition: Value) -> Iterator[None]:
        """An `if`, unless the condition is known to hold."""
        if condition is True:
            yield
        else:
            with self.block("if TEST:", TEST=condition):
                yield

    @contextmanager
    def otherwise(self) -> Iterator[None]:
        """The `else` of the statement just emitted."""
        with self._into(self._body[-1].orelse):  # type: ignore[attr-defined]
            yield

    @contextmanager
    def scoped(self, **values: Value) -> Iterator[None]:
        outer, self.scope = self.scope, {**self.scope, **values}
        yield
        self.scope = outer
