"""A small host and library, to run the language without a database."""

from pascal import Cell, CompileError, FaultError, Halt, Library, LineReader, compile_program

library = Library()


class Bench:
    encoding = "cp437"
    interrupted = False

    def __init__(self, typed=(), lines=()):
        self.written = {False: "", True: ""}
        typed, lines = iter(typed), iter(lines)
        self.readers = {False: LineReader(lambda: next(typed, None)), True: LineReader(lambda: next(lines, None))}

    def write(self, text, to_file):
        self.written[to_file] += text

    def write_line(self, text, to_file):
        self.write(text + "\n", to_file)

    def reader(self, from_file):
        return self.readers[from_file]


@library.routine
def size(text: str) -> int:
    """The length of a text."""
    return len(text)


@library.routine
def substr(text: str, start: int, length: int) -> str:
    return text[start - 1 : start - 1 + length]


@library.routine
def uc(text: Cell) -> None:
    text.value = text.value.upper()


@library.routine(name="getcc")
def column(host: Bench) -> int:
    return len(host.written[False]) + 1


@library.routine
def fail(cause: str) -> float:
    raise FaultError(cause)


@library.routine
def leave() -> None:
    raise Halt


@library.routine
def interrupt(host: Bench) -> None:
    host.interrupted = True


VARIABLES = "var x, y, i: real; s, u: string; a: array[1..3] of real; t: array[1..3] of string;"


def program(body, declarations=""):
    """The body starts on line 3, if the declarations fit on a line."""
    return f"program test; {VARIABLES}\n{declarations} begin\n{body}\nend."


def run_source(source, host=None, seconds=None):
    host = host or Bench()
    compile_program(source, library, name="TEST").bind(host, seconds=seconds)()
    return host.written[False]


def run(body, declarations="", **options):
    return run_source(program(body, declarations), **options)


def mistakes(source, strict=False):
    try:
        compile_program(source, library, name="TEST", strict=strict)
    except CompileError as error:
        return [(mistake.line, mistake.column, mistake.message) for mistake in error.diagnostics]
    return []
