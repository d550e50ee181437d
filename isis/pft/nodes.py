"""The tree of a format. Every node knows its place in the source."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum

from isis.pft.source import Fault, Place


class Kind(Enum):
    """What a node yields. The values are the words that messages use."""

    TEXT = "text"
    NUMBER = "a number"
    TRUTH = "a condition"
    RECORDS = "a list of records"
    NOTHING = "a command"


@dataclass(eq=False, repr=False)
class Node:
    place: Place

    @property
    def kind(self) -> Kind:
        return Kind.NOTHING

    def children(self) -> Iterable["Node | None"]:
        return ()


class Text(Node):
    """Yields text: it is output where it stands as a command, and can be an operand."""

    @property
    def kind(self) -> Kind:
        return Kind.TEXT


def walk(root: Node) -> Iterator[Node]:
    """A node and all below it, in the order of the source."""
    waiting = [root]
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed([child for child in node.children() if child])


node = dataclass(eq=False, repr=False)


@node
class Block(Text):
    commands: list[Node] = field(default_factory=list)

    def children(self) -> Iterable[Node]:
        return self.commands


@node
class Fail(Node):
    """Stands where a mistake is. As in Micro CDS/ISIS, the format runs until it gets here."""

    fault: Fault


@node
class Literal(Text):
    text: str


@node
class Prefix(Node):
    """A conditional or repeatable literal that the resolver has yet to give to its field."""

    text: str
    repeatable: bool = False
    skips_first: bool = False


@dataclass(eq=False, repr=False)
class Tail:
    """What may follow a field selector: `^a*2.4(3,3)+|; |"."`."""

    subfield: str = ""
    offset: int = 0
    length: int | None = None
    indent: tuple[int, int] = (0, 0)
    repeatable: str | None = None
    skips_last: bool = False
    conditional: str | None = None

    @property
    def decorates(self) -> bool:
        return any(self.indent) or self.repeatable is not None or self.conditional is not None


@node
class Field(Text):
    letter: str
    """`v`, or `d` and `n` for the dummy selectors."""
    tag: int
    tail: Tail
    occurrences: tuple[Node, Node] | None = None
    conditional: list[Node] = field(default_factory=list)
    repeatable: Prefix | None = None

    def children(self) -> Iterable[Node]:
        return [*self.conditional, *(self.occurrences or ())]


class Last(Node):
    """LAST, in a range of occurrences."""


@node
class Mode(Node):
    mode: str
    capitals: bool


@node
class Spacing(Node):
    command: str
    """One of `/ # % x c`."""
    count: int = 0


@node
class Escape(Node):
    """A printer's escape sequence. It takes no room on the line."""

    text: str


@node
class Style(Node):
    """A font or paragraph command of WinISIS."""

    name: str
    values: tuple[int, ...] = ()


@node
class Jump(Node):
    command: str
    """`break` or `continue`."""


@node
class Include(Node):
    name: str


@node
class Recursion(Node):
    """Where a format includes itself, directly or not."""

    name: str


@node
class Enclosure(Node):
    body: Block

    def children(self) -> Iterable[Node | None]:
        return (self.body,)


class Group(Enclosure):
    """A repeatable group."""


class Braces(Enclosure):
    """Limits the reach of font and paragraph commands."""


@node
class While(Enclosure):
    condition: Node

    def children(self) -> Iterable[Node]:
        return self.condition, self.body


@node
class If(Node):
    condition: Node
    then: Block
    otherwise: Block | None = None

    def children(self) -> Iterable[Node | None]:
        return self.condition, self.then, self.otherwise


@node
class Select(Node):
    subject: Node
    cases: list[tuple[Node, Block]]
    otherwise: Block | None

    def children(self) -> Iterable[Node | None]:
        return self.subject, *(body for _, body in self.cases), self.otherwise


@node
class Variable(Node):
    name: str
    """`e0` to `e9`, or `s0` to `s9`."""

    @property
    def kind(self) -> Kind:
        return Kind.NUMBER if self.name[0] == "e" else Kind.TEXT


@node
class Assignment(Node):
    target: Variable
    value: Node

    def children(self) -> Iterable[Node]:
        return self.target, self.value


@node
class Number(Node):
    value: float

    @property
    def kind(self) -> Kind:
        return Kind.NUMBER


@node
class Operation(Node):
    operator: str
    operands: list[Node]
    result: Kind
    enclosed: bool = False

    @property
    def kind(self) -> Kind:
        return self.result

    def children(self) -> Iterable[Node]:
        return self.operands


@node
class Call(Node):
    """A function, or with a name that begins with `&`, a format exit."""

    name: str
    result: Kind
    arguments: list[Node] = field(default_factory=list)
    database: Node | None = None
    tail: Tail = field(default_factory=Tail)

    @property
    def kind(self) -> Kind:
        return self.result

    def children(self) -> Iterable[Node | None]:
        return self.database, *self.arguments
