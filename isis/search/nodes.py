"""A search expression as a tree. The parser makes `Term` and `SetNumber`; the resolver replaces them."""

from enum import Enum
from typing import NamedTuple

Tags = frozenset[int] | None
"""The field identifiers of a qualifier; None where there is none."""


class Kind(Enum):
    OR = "+"
    AND = "*"
    NOT = "^"
    XOR = "(XOR)"
    FIELD = "(G)"
    OCCURRENCE = "(F)"
    WITHIN = "."
    EXACTLY = "$"


class Operator(NamedTuple):
    kind: Kind
    distance: int = 1

    def __str__(self) -> str:
        return " ".join([self.kind.value] * self.distance)


class Term(NamedTuple):
    text: str
    offset: int
    truncated: bool = False
    relations: tuple[str, ...] = ()


class SetNumber(NamedTuple):
    number: int
    offset: int


class Qualified(NamedTuple):
    operand: "Node"
    tags: frozenset[int]


class Chain(NamedTuple):
    """Operators applied from left to right. However long, it is only one level deep."""

    first: "Node"
    rest: list[tuple[Operator, "Node"]]


Node = Term | SetNumber | Qualified | Chain


class FreeText(NamedTuple):
    """`? condition`, on all records, on a set, or on a range of MFNs. `offset` is where the condition starts."""

    condition: str
    offset: int
    within: SetNumber | None = None
    first: int = 1
    last: int | None = None
