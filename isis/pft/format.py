"""A compiled format or condition, as the rest of the program uses it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from isis.pft.environment import Dialect, Environment
from isis.pft.source import FormatWarning, Source
from isis.record import FieldMap, Record

if TYPE_CHECKING:
    from isis.pft.compiling.required_text import Needs
    from isis.pft.compiling.steps import Steps
    from isis.pft.running.styles import StyledText

_Result = TypeVar("_Result")
_FUNCTIONS_KEPT = 8


class _Compiled(Generic[_Result]):
    _is_condition = False

    def __init__(
        self, source: str, dialect: Dialect, name: str, include: Callable[[str], str] | None, indexing: bool = False
    ) -> None:
        from isis.pft.parsing.resolver import resolve

        self.source = source
        self.name = name
        self._program = program = resolve(Source(source, name), dialect, include, condition=self._is_condition)
        program.indexing = indexing
        self._functions: dict[tuple[int, int, bool], Callable[..., Any]] = {}
        self.tags = None if program.needs_record else frozenset(program.tags)
        """The fields that it reads. None if it needs whole records, and so is better used through `run`."""
        self.reads_other_records = program.reads_other_records
        self.depends_on_fields_alone = program.names <= {"p", "a", "s", "iocc", "occ", "nocc", "size", "val", "f"}
        """True only if records that agree in `tags` are sure to give the same result."""
        self.warnings: list[FormatWarning] = [fault.warning() for fault in program.warnings]

    def check(self) -> None:
        """Raise the first mistake, if there is one. Running raises it only on getting there."""
        if self._program.faults:
            raise self._program.faults[0].error()

    def _function(self, environment: Environment, width: int, styled: bool = False) -> Callable[..., Any]:
        # A function holds on to its environment, so that the identity cannot pass to another.
        key = id(environment), width, styled
        if (function := self._functions.get(key)) is None:
            from isis.pft.compiling.compiler import build

            if len(self._functions) >= _FUNCTIONS_KEPT:
                self._functions.clear()
            function = self._functions[key] = build(self._program, environment, width, styled=styled)
        return function

    def bind(self, environment: Environment, width: int = 0, *, styled: bool = False) -> Callable[[int, FieldMap], Any]:
        """The function `(mfn, fields)` for bulk jobs. `fields` need hold only `tags`."""
        return self._function(environment, width, styled)

    def add_to(self, steps: "Steps", environment: Environment, width: int, *, styled: bool = False) -> bool:
        """The same for the kernel. False if that can only call the function."""
        from isis.pft.compiling.compiler import generate

        # Steps copy the rest of a list at each pass, and that of LR may be very long.
        if "lr" not in self._program.names and steps.add(*generate(self._program, environment, width, styled=styled)):
            return True
        steps.add_call(self._function(environment, width, styled), self.tags or ())
        return False

    def run(self, record: Record, environment: Environment, width: int = 79) -> _Result:
        """Width 0 is unlimited. A FormatError has the text so far as its `output`."""
        result: _Result = self._function(environment, width)(record.mfn, record.by_tag(), record)
        return result


class Format(_Compiled[str]):
    """Turns a record into text."""

    def run_styled(self, record: Record, environment: Environment, width: int = 79) -> "StyledText":
        """The text of `run`, with the stretches that font commands make bold, italic, underlined or coloured."""
        result: StyledText = self._function(environment, width, styled=True)(record.mfn, record.by_tag(), record)
        return result


class Condition(_Compiled[bool]):
    """Is true or false of a record."""

    _is_condition = True

    @property
    def needs(self) -> "Needs":
        """(tag, text) pairs, of which one at least is in every record that it is true of. Empty if none are known."""
        from isis.pft.compiling.required_text import needs

        return needs(self._program)


def compile_format(
    source: str,
    *,
    dialect: Dialect = "isis",
    name: str = "",
    include: Callable[[str], str] | None = None,
    indexing: bool = False,
) -> Format:
    """`name` is for messages, and `include` gives the text for `@name`. Mistakes wait for `check` or `run`.

    With `indexing`, VAL of an empty text is the huge number of Micro CDS/ISIS, so that its indexes come out the same.
    In a DOS installation (see `Setup`) it always is.
    """
    return Format(source, dialect, name, include, indexing)


def compile_condition(
    source: str, *, dialect: Dialect = "isis", name: str = "", include: Callable[[str], str] | None = None
) -> Condition:
    """As `compile_format`, for what may stand between IF and THEN."""
    return Condition(source, dialect, name, include)
