"""ISIS Pascal programs as the workstation's user meets them: their colours, their mistakes, and their sessions."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from isis.desk.desk import Desk
from isis.errors import IsisError
from isis.files import read_text
from isis.host.library import LIBRARY
from isis.host.programs import read_source
from isis.host.session import Session
from pascal import CompileError, Diagnostic, compile_program
from pascal.lexer import KEYWORDS

# The lexer drops comments and stops at mistakes, so it cannot colour a text that is being typed.
_PIECE = re.compile(r"(?P<comment>\{[^}]*\}?)|(?P<literal>'[^']*'?)|(?P<number>\b\d+(?:\.\d+)?)|(?P<word>\w+)")
_FIRST_COMMENT = re.compile(r"\s*(?:program[^;{]*;\s*)?\{([^}]*)\}", re.IGNORECASE)


def highlight(source: str) -> Iterator[tuple[int, int, str]]:
    for piece in _PIECE.finditer(source):
        if piece.lastgroup != "word":
            yield piece.start(), piece.end(), piece.lastgroup or ""
        elif piece[0].lower() in KEYWORDS:
            yield piece.start(), piece.end(), "keyword"


def mistakes(source: str, name: str) -> list[Diagnostic]:
    try:
        compile_program(source, LIBRARY, name=name)
    except CompileError as error:
        return error.diagnostics
    return []


def source_encoding(path: Path, desk: Desk) -> str:
    """The encoding in which the program is read when it runs, and so has to be saved."""
    encoding = desk.database.encoding if desk.database else "cp437"
    if not path.exists():
        return encoding
    source = read_source(path, encoding)
    return next((each for each in (encoding, "cp437") if read_text(path, each) == source), "utf-8")


def description(path: Path, desk: Desk) -> str:
    """The words of the comment at the head of a program."""
    with suppress(IsisError):
        if comment := _FIRST_COMMENT.match(read_text(path, source_encoding(path, desk))):
            words = " ".join(word for word in comment[1].split() if any(map(str.isalnum, word)))
            words = words.removeprefix(f"{path.stem.upper()}: ")
            return words[:1].upper() + words[1:]
    return ""


def skeleton(name: str) -> str:
    return f"program {name};\n\nbegin\n  clear;\n  writeln('{name}');\nend.\n"


def start_session(desk: Desk) -> Session:
    session = Session(desk.installation, desk.opener, encoding=desk.encoding)
    session.notify = desk.notify
    lend(desk, session)
    return session


def lend(desk: Desk, session: Session) -> None:
    """Give a session the desk's database, format and worksheet."""
    session.use(desk.database)
    if desk.format_source is not None:
        session.select_format(desk.format_name.upper(), desk.format_source)
    session.worksheet_name = desk.worksheet_name or session.worksheet_name


def take_back(desk: Desk, session: Session, searches_before: int) -> None:
    """Adopt the last search that a program made in the desk's database, and the format file that it chose or edited."""
    if desk.database is None or session.database is not desk.database:
        return
    if len(sets := desk.db.searcher.sets) > searches_before:
        desk.hits = sets[-1]
    # A session knows no display without a format, and falls back on the default one.
    fell_back = desk.format_source is None and session.format_name == (desk.db.formats.default_name or "").upper()
    chosen = not fell_back and session.format_name and desk.db.files.find("pft", session.format_name)
    with suppress(IsisError):
        if name := session.format_name if chosen else desk.format_name:
            desk.choose_format(name)


def searches_made(desk: Desk) -> int:
    return len(desk.db.searcher.sets) if desk.database else 0
