"""The last layer of the compiler: code for the remaining commands, and the function around it.

The function is made for one width and one database, so that tests of the mode, the width and the encoding are settled
here and not once a record.
"""

import ast
from collections.abc import Callable
from functools import partial
from typing import Any

from isis.errors import FormatError, NotAllowedError
from isis.language import _
from isis.pft import limits
from isis.pft.compiling.code import Name, Value
from isis.pft.compiling.control import Control
from isis.pft.compiling.writer import ANY_MODE, looks_at_column
from isis.pft.environment import Environment, Setup
from isis.pft.parsing.resolver import Program
from isis.pft.running import lines, numbers, runtime
from isis.pft.running.proc import updated
from isis.pft.running.styles import TWIPS_PER_COLUMN, StyledText, Styler
from isis.pft.source import Fault
from isis.pft.syntax import nodes
from isis.pft.syntax.nodes import Call, Kind, Node
from isis.record import Record

_VARIABLES = {f"{letter}{digit}": initial for letter, initial in (("e", 0.0), ("s", "")) for digit in range(10)}
_ISIS = {"rounded": numbers.single, "divide": numbers.divide, "shown": numbers.shown_isis}
_ISIS |= {"number_in": numbers.value_isis, "numbers_in": numbers.values_isis}
_CISIS = {"rounded": numbers.bounded, "divide": numbers.divide_cisis, "shown": numbers.shown_cisis}
_CISIS |= {"number_in": numbers.value_cisis, "numbers_in": numbers.values_cisis}
_GUARDED = """
try:
    pass
except runtime.Break:
    pass
except FormatError as error:
    error.output = error.output or text.replace(lines.HALF_BREAK, "")
    raise
"""
_WITHOUT_EFFECT = (
    nodes.Block
    | nodes.Literal
    | nodes.Prefix
    | nodes.Field
    | nodes.Variable
    | nodes.Number
    | nodes.Operation
    | nodes.If
)
_COMMANDS_UNCHECKED = 32
_UNLIMITED_FOR_EXITS = 32_767


def _refused(refusal: runtime.Refusal, fault: Fault) -> FormatError:
    return Fault(refusal.args[0], refusal.args[1], fault.place).error()


def _only_gives_text(node: Node) -> bool:
    if isinstance(node, Call):
        return node.name in ("f", "s", "mfn", "val", "p", "a", "replace", "ss", "left", "right", "mid", "db")
    return isinstance(node, _WITHOUT_EFFECT)


def build(program: Program, environment: Environment, width: int, *, styled: bool = False) -> Callable[..., Any]:
    """The function `(mfn, fields, record=None)` of a format or a condition."""
    code, namespace = generate(program, environment, width, styled=styled)
    exec(compile(code, "<format>", "exec"), namespace)
    function: Callable[..., Any] = namespace["run"]
    return function


def generate(
    program: Program, environment: Environment, width: int, *, styled: bool = False
) -> tuple[ast.Module, dict[str, Any]]:
    """The code of that function, and the names that it uses."""
    width = width if 0 < width < lines.UNLIMITED else lines.UNLIMITED
    compiler = _Compiler(program, environment)
    compiler.main(width, styled)
    setup: Setup = getattr(environment, "setup", Setup())
    as_under_dos = program.dialect == "isis" and (program.indexing or setup.under_dos)
    whole_records = runtime.WHOLE_RECORD in program.tags and (program.lists_fields or not as_under_dos)
    namespace: dict[str, Any] = {
        **(_CISIS if compiler.cisis else _ISIS),
        **{module.__name__.rpartition(".")[2]: module for module in (lines, numbers, runtime)},
        **{item.__name__: item for item in (lines.fold, lines.fold_wide, runtime.heading, runtime.subfield, updated)},
        **{item.__name__: item for item in (FormatError, NotAllowedError, Record, Styler, StyledText)},
        **({"number_in": numbers.value_for_index} if as_under_dos else {}),
        "date": partial(runtime.date, order=setup.date_order),
        "by_tag": runtime.with_every_field if whole_records else Record.by_tag,
        "environment": environment,
        "upper": environment.upper,
        "faults": compiler.faults,
        "refused": _refused,
        "exit_width": min(width, _UNLIMITED_FOR_EXITS),
    }
    return compiler.code.module, namespace


class _Compiler(Control):
    def __init__(self, program: Program, environment: Environment) -> None:
        super().__init__(program, environment)
        self._styles = any(
            isinstance(node, nodes.Style | nodes.Braces) or (isinstance(node, Call) and node.name == "link")
            for node in nodes.walk(program.tree)
        )
        self._styled = False
        self._subroutines = {name: Name(f"included_{number}") for number, name in enumerate(program.subroutines)}
        self._variables = {name: initial for name, initial in _VARIABLES.items() if name in program.names}
        # What a format shares with the formats that it includes.
        self._state = ", ".join(["mode", "capitals", "steps", "newline", "variables", "styler", *self._variables])

    def main(self, width: int, styled: bool) -> None:
        code, program = self.code, self.program
        variable_width = not program.names.isdisjoint(("lw", "m", "keepl"))
        self._styled = styled
        code.scope = {name.upper(): Name(name) for name in ("text", "room", "mfn", "fields", "record", "environment")}
        code.scope |= {"OCCURRENCE": 0, "MORE": None, "DEPTH": 0, "WIDTH": Name("width") if variable_width else width}
        code.scope["NEWLINE"] = Name("newline") if "newline" in program.names else "\n"
        self.counting = width != lines.UNLIMITED or looks_at_column(program.tree)
        for name, body in program.subroutines.items():
            self._subroutine(name, body)
        with code.block("def run(mfn, fields, record=None):"):
            self._prologue(width)
            with code.block(_GUARDED):
                if program.tree.kind is Kind.TRUTH:
                    code.emit("return bool(TEST)", TEST=self.value(program.tree))
                else:
                    self.command(program.tree)
            if self._styles:
                code.emit("return styler.finish(text)" if styled else "return styler.finish(text).text")
                return
            if self.half_breaks:
                code.emit("text = text.replace(lines.HALF_BREAK, '')")
            code.emit("return StyledText(text, [])" if styled else "return text")

    def _prologue(self, width: int) -> None:
        emit, program = self.code.emit, self.program
        emit(
            "text = ''; room = width = ALL; mode = 'p'; capitals = False; steps = STEPS", ALL=width, STEPS=limits.STEPS
        )
        if program.subroutines or not program.names.isdisjoint(("newline", "getenv", "putenv")):
            emit("newline = '\\n'; variables = {}; styler = None")
        for name, initial in self._variables.items():
            emit("NAME = INITIAL", NAME=Name(name), INITIAL=initial)
        if self._styles:
            emit("styler = Styler(width)")
        if program.needs_record:
            emit("record = record or runtime.as_record(mfn, fields); fields = by_tag(record)")

    def _subroutine(self, name: str, body: Node) -> None:
        code, outer = self.code, self.modes
        self.modes = ANY_MODE
        parameters = f"depth, environment, mfn, fields, record, text, room, width, {self._state}"
        with (
            code.scoped(WIDTH=Name("width"), DEPTH=Name("depth")),
            code.block(f"def {self._subroutines[name]}({parameters}):"),
        ):
            with code.block(_GUARDED):
                self.command(body)
            code.emit(f"return text, room, {self._state}")
        self.modes = outer

    def command(self, node: Node) -> None:
        getattr(self, "_" + type(node).__name__.lower())(node)

    # One method for each class of node.

    def _block(self, node: nodes.Block) -> None:
        for number, command in enumerate(node.commands, 1):
            self.command(command)
            if number % _COMMANDS_UNCHECKED == 0:
                self.limit_size(command.place)

    def _fail(self, node: nodes.Fail) -> None:
        self.fail(node.fault)

    def _literal(self, node: nodes.Literal) -> None:
        self.put_unbroken(self.literal(node.text))

    def _field(self, node: nodes.Field) -> None:
        self.field(node)

    def _mode(self, node: nodes.Mode) -> None:
        self.set_mode(node)

    def _spacing(self, node: nodes.Spacing) -> None:
        self.spacing(node.command, node.count)

    def _escape(self, node: nodes.Escape) -> None:
        self.code.emit("TEXT += CODES", CODES=node.text)

    def _variable(self, node: nodes.Variable) -> None:
        with self.code.when(Name(node.name)):
            self.put_result(Name(node.name))
            self.limit_size(node.place)

    def _assignment(self, node: nodes.Assignment) -> None:
        name = Name(node.target.name)
        if node.target.kind is Kind.NUMBER:
            self.code.emit("NAME = float(VALUE)", NAME=name, VALUE=self.value(node.value))
            return
        self.code.emit("NAME = VALUE", NAME=name, VALUE=self.captured(node.value))
        with self.code.scoped(TEXT=name):
            self.limit_size(node.place)

    def _recursion(self, node: nodes.Recursion) -> None:
        cause = _("{name} has included itself {count} times", name=node.name, count=limits.RECURSION)
        hint = _("The records that it follows may refer to one another in a circle.")
        self.fail(Fault(101, cause, node.place, hint), self.code.expression("DEPTH >= MOST", MOST=limits.RECURSION))
        self.step(node.place)
        arguments = f"DEPTH + 1, ENVIRONMENT, MFN, FIELDS, RECORD, TEXT, ROOM, WIDTH, {self._state}"
        self.code.emit(f"TEXT, ROOM, {self._state} = FUNCTION({arguments})", FUNCTION=self._subroutines[node.name])
        self.modes = ANY_MODE

    def _style(self, node: nodes.Style) -> None:
        if node.name == "tab":
            target: Value = min(node.values[0] // TWIPS_PER_COLUMN, 1000) if node.values else None
            if target is None and self.paragraphs and not self.capturing:
                target = self.code.expression("WHOLE - WIDTH if ROOM > WIDTH else None", WHOLE=self.line_width())
            template = "piece, ROOM = lines.to_tab(TARGET, ROOM, WHOLE); TEXT += piece"
            self.code.emit(template, TARGET=target, WHOLE=self.line_width())
        elif node.name == "np":
            self.spacing("/")
        else:
            self.restyle(node.name, node.values)

    def _braces(self, node: nodes.Braces) -> None:
        self.restyle("{")
        self._block(node.body)
        self.restyle("}")

    def _call(self, node: Call) -> None:
        name = node.name
        if name == "mfn":
            self._mfn(node)
        elif name == "ref":
            self._ref(node)
        elif name == "link":
            self._link(*node.arguments)
        elif name == "f":
            self.put_unbroken(self.call(node))
        elif node.kind is Kind.NOTHING:
            self._action(node)
        else:
            self._function(node)

    def _link(self, label: Node, action: Node) -> None:
        """The action is worked out only for an output that can follow it, and only if that has no other effect."""
        self.restyle("{")
        self.restyle("ul")
        if self._styled and not self.capturing and all(map(_only_gives_text, nodes.walk(action))):
            with self.code.scoped(**({"MORE": self.code.variable("more")} if self.in_group else {})):
                self.code.emit("styler.link(TEXT, ACTION)", ACTION=self.captured(action))
        self.command(label)
        self.restyle("}")

    def _mfn(self, node: Call) -> None:
        digits = int(node.arguments[0].value) if node.arguments and isinstance(node.arguments[0], nodes.Number) else 6
        digits = min(digits, 100) if self.cisis else min(digits, 10) or 6
        # Micro CDS/ISIS shows only the first digits of a longer number.
        self.put_mfn(
            self.code.expression(
                "str(MFN).zfill(DIGITS)[:MOST]",
                DIGITS=digits,
                MOST=digits if node.arguments and not self.cisis else None,
            )
        )

    def _function(self, node: Call) -> None:
        """A function whose text is output. In Micro CDS/ISIS, that of S or an exit counts as a field of the record."""
        like_field = node.name == "s" or node.name.startswith("&")
        result = self.code.keep(self.joined(node, same_line=True) if like_field else self.call(node), "result")
        with self.code.when(result):
            if like_field and not self.cisis:
                self.translate(result)
                if self.in_group:
                    self.code.emit("MORE = True")
                    self.endless = True
            self.put_result(self.cased(result) if node.name.startswith("&") else result, node.tail.indent)

    def _action(self, node: Call) -> None:
        emit, name = self.code.emit, node.name
        if name == "lw":
            wanted = self.code.call("numbers.whole", self.value(node.arguments[0]))
            emit(
                "size = WANTED; size = size if 0 < size < ALL else ALL; ROOM += size - WIDTH; WIDTH = size",
                WANTED=wanted,
                ALL=lines.UNLIMITED,
            )
        elif name == "system":
            emit(
                "raise NotAllowedError(TEXT)",
                TEXT=str(Fault(99, _("a format may not start commands"), node.place).error().heading),
            )
        elif name == "proc":
            change = self.code.expression("updated(RECORD, COMMANDS)", COMMANDS=self.captured(node.arguments[0]))
            emit("RECORD = CHANGED; FIELDS = by_tag(RECORD)", CHANGED=self.refusing(node, change))
            self.step(node.place, self.code.expression("len(RECORD.fields) // 16"))
        elif name == "putenv":
            emit(
                "piece, _, size = SETTING.partition('='); variables[piece] = size",
                SETTING=self.captured(node.arguments[0]),
            )
        elif name == "newline":
            emit("newline = SIGNS.replace('\\\\r', '').replace('\\\\n', '\\n')", SIGNS=self.captured(node.arguments[0]))
