"""A search expression as a tree. The parser makes `Term` and `SetNumber`; the resolver replaces them."""

from dataclasses import dataclass
from enum import Enum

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


@dataclass(frozen=True, slots=True)
class Operator:
    kind: Kind
    distance: int = 1

    def __str__(self) -> str:
        return " ".join([self.kind.value] * self.distance)


@dataclass(frozen=True, slots=True)
class Term:
    text: str
    offset: int
    truncated: bool = False
    relations: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class SetNumber:
    number: int
    offset: int


@dataclass(frozen=True, slots=True)
class Qualified:
    operand: "Node"
    tags: frozenset[int]


@dataclass(slots=True)
class Chain:
    """Operators applied from left to right. However long, it is only one level deep."""

    first: "Node"
    rest: list[tuple[Operator, "Node"]]


Node = Term | SetNumber | Qualified | Chain


@dataclass(frozen=True, slots=True)
class FreeText:
    """`? condition`, on all records, on a set, or on a range of MFNs. `offset` is where the condition starts."""

    condition: str
    offset: int
    within: SetNumber | None = None
    first: int = 1
    last: int | None = None
