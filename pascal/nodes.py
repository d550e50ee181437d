"""The syntax tree. `offset` is a node's place in the source; fields that are not in the constructor are the checker's.

What can be long is flat: `a + b + c` is one node, and so is a chain of `else if`.
"""

from dataclasses import dataclass, field

from pascal.symbols import Effect, Procedure, Symbol, Type


@dataclass
class Node:
    offset: int


@dataclass
class Word(Node):
    """A name where it is declared, in lower case."""

    text: str


@dataclass
class Expression(Node):
    parenthesized: bool = field(default=False, init=False)
    type: Type = field(default=Type.UNKNOWN, init=False)
    effect: Effect = field(default=Effect.NONE, init=False)


@dataclass
class Number(Expression):
    value: float


@dataclass
class String(Expression):
    value: str


@dataclass
class Argument:
    """`formats` are the width and decimals of an item of WRITE."""

    value: Expression
    formats: list[Expression]


@dataclass
class Reference(Expression):
    """`name`, `name[index]` or `name(arguments)`: only the checker can tell a variable from a call."""

    name: str
    index: Expression | None = None
    arguments: list[Argument] = field(default_factory=list)
    symbol: Symbol | None = field(default=None, init=False)
    on_file: bool = field(default=False, init=False)  # INP or OUT came first, and was taken off the arguments


@dataclass
class Unary(Expression):
    operator: str
    operand: Expression


@dataclass
class Step(Node):
    operator: str
    operand: Expression


@dataclass
class Chain(Expression):
    """Operators that are applied from left to right, as in `a * b + c`."""

    first: Expression
    steps: list[Step]


@dataclass
class Comparison(Expression):
    left: Expression
    operator: str
    right: Expression


@dataclass
class Statement(Node):
    pass


@dataclass
class Assignment(Statement):
    target: Reference
    value: Expression


@dataclass
class Call(Statement):
    callee: Reference


@dataclass
class Branch:
    """`test` is the condition of an IF, or the label of a CASE."""

    test: Expression
    body: list[Statement]


@dataclass
class If(Statement):
    branches: list[Branch]
    otherwise: list[Statement]


@dataclass
class Case(Statement):
    selector: Expression
    branches: list[Branch]


@dataclass
class While(Statement):
    condition: Expression
    body: list[Statement]


@dataclass
class Repeat(Statement):
    body: list[Statement]
    condition: Expression


@dataclass
class For(Statement):
    counter: Reference
    start: Expression
    limit: Expression
    downward: bool
    body: list[Statement]


@dataclass
class Declaration:
    """`type` is missing after a syntax error; `bounds` are those of an array."""

    names: list[Word]
    type: Word | None
    bounds: tuple[Number, Number] | None = None


@dataclass
class Block:
    """A procedure, a function (which has a `result` type) or the main program."""

    name: Word
    parameters: list[Declaration]
    result: Word | None
    variables: list[Declaration]
    blocks: list["Block"]
    body: list[Statement]
    symbol: Procedure = field(init=False)


@dataclass
class Program:
    attribute: Word | None
    uses: list[Word]
    main: Block
    recursive: bool = field(default=False, init=False)
    boxed_strings: set[str] = field(default_factory=set, init=False)  # the constants that are passed by reference
