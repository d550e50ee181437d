"""`isis info` and `isis show`"""

import json
import os
import sys
from collections.abc import Callable
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any

import click

from isis import kernels
from isis.catalogue.html_text import as_paragraphs, is_web_format
from isis.cli.common import (
    database_argument,
    dialect_option,
    emit,
    encoding_option,
    examples,
    format_options,
    format_source,
    open_database,
    permission_options,
    permissions,
    say,
    selection_options,
)
from isis.database import Database, Selection
from isis.database.description import describe
from isis.database.selection import MfnRanges
from isis.definitions.abcd.folders import is_bases, titles
from isis.definitions.database_files import archive_folder, databases_in, is_archive
from isis.definitions.installation import Installation
from isis.definitions.settings import DIALECT_NAMES
from isis.errors import FormatError, IsisError
from isis.files import find_path
from isis.parallel import without_collections
from isis.text import printable, printable_bytes

_RECORDS_A_TASK = 2500
_SOONER_ALONE = 50_000
"""The kernel formats so many records in about the time that it takes to start other processes."""
_ENCODING_SOURCES = {"given": "", "detected": " (detected)", "assumed": " (assumed: the text seen is plain ASCII)"}


@click.command("info", epilog=examples("isis info data/CDS", "isis info data/CDS --json"))
@database_argument
@click.option("--json", "as_json", is_flag=True, help="For other programs to read.")
@click.option("--layout", metavar="NAME", help="Read the files in this layout. Default: detected.")
@encoding_option
def info_command(database: str, as_json: bool, layout: str | None, encoding: str | None) -> None:
    """Show a database's layout, encoding, size and index, and which fields are the title, authors and so on."""
    if listed := _databases_of_abcd(database):
        emit(json.dumps({"databases": listed}, indent=2) if as_json else _as_rows(listed))
        return
    with open_database(database, encoding, layout=layout, quiet=True) as db:
        facts = describe(db)
        _add_roles(db, facts)
    if as_json:
        emit(json.dumps(facts, indent=2))
        return
    rivals = f"; unsure, may be {' or '.join(facts['other_encodings'])}" if facts["other_encodings"] else ""
    rows = {
        "Database": facts["path"],
        "Title": facts.get("title"),
        "Layout": facts["layout_description"],
        "Encoding": facts["encoding"] + _ENCODING_SOURCES[facts["encoding_source"]] + rivals,
        "Formats": f"{DIALECT_NAMES[facts['dialect']]} dialect",
        "Records": f"{facts['records']:,} active, {facts['deleted']:,} deleted; next MFN {facts['next_mfn']}",
        "Index": facts["index_problem"] or f"{facts['terms']:,} terms",
        "To be indexed": f"{facts['pending']:,}",
        "Definitions": ", ".join(facts["definitions"]) or "none",
        "Installation": facts["installation"],
        "Own formats": ", ".join(facts.get("formats", ())),
        "Worksheets": ", ".join(facts.get("worksheets", ())),
    }
    for label, value in rows.items():
        if value:
            emit(f"{label + ':':15}{value}")
    if facts.get("search_fields"):
        emit("Search fields: write the prefix before a term")
        for each in facts["search_fields"]:
            emit(f"  {each['prefix']:13}{each['name']}")
    if facts.get("roles"):
        emit(f"{'Roles:':15}{facts['scheme'] or 'worked out from the fields'}; [roles] in the .toml changes them")
        for role, source in facts["roles"].items():
            emit(f"  {role:13}{source}")
    for notice in facts["notices"]:
        say(notice)


def _add_roles(db: Database, facts: dict[str, Any]) -> None:
    from isis.catalogue.roles import roles_of

    try:
        roles = roles_of(db)
        facts |= {"scheme": roles.scheme.name, "roles": roles.spelled()}
    except IsisError as error:
        facts["notices"].append(str(error))


def _databases_of_abcd(location: str) -> list[dict[str, str]]:
    """Those of a whole installation, as bases.dat lists them. Nothing for any other place."""
    path = find_path(Path(os.path.abspath(location)))  # noqa: PTH100 (links stay as the user named them)
    folder = archive_folder(path) if is_archive(path) else path
    installation = Installation.find(folder, permissions()) if os.path.isdir(folder) else None  # noqa: PTH112
    if not (installation and installation.bases and installation.bases.is_relative_to(folder)):
        return []
    known = {name.lower(): title for name, title in titles(installation.bases).items()}
    masters = databases_in(installation) if is_bases(installation.bases) else []
    return [
        {
            "name": each.stem,
            "title": known.get(each.stem.lower(), ""),
            "path": str(path / each.relative_to(folder)),
        }
        for each in (masters if len(masters) > 1 else [])
    ]


def _as_rows(databases: list[dict[str, str]]) -> str:
    return "\n".join(f"{each['name']:15} {each['title']}".rstrip() for each in databases)


def _tagged(db: Database, selection: Selection) -> str:
    return "".join(
        f"MFN {record.mfn}\n" + "".join(f"{tag:5}  {text}\n" for tag, text in record.fields) + "\n"
        for record in db.records(selection)
    )


def _ended(text: str) -> str:
    return text if text[-1:] in "\n" else text + "\n"


def _formatter(
    source: str | Path | None, width: int, db: Database
) -> Callable[[Selection], tuple[bytes, IsisError | None]]:
    """Runs in each worker process. The text before an error comes back with it."""
    compiled = None if source is None else db.formats.choose(source)

    @without_collections()
    def run(selection: Selection) -> tuple[bytes, IsisError | None]:
        texts, failure = [], None
        try:
            if compiled is None:
                texts.append(_tagged(db, selection))
            else:
                texts.extend(map(itemgetter(1), db.formats.display_all(compiled, selection, width)))
        except IsisError as error:
            failure = error
            texts += [error.output] if isinstance(error, FormatError) else []
        data = printable_bytes("".join(map(_ended, texts)))
        return data if os.linesep == "\n" else data.replace(b"\n", os.linesep.encode()), failure

    return run


def _show_in_bulk(db: Database, source: str | Path | None, selection: Selection, width: int) -> None:
    prepare, compiled = partial(_formatter, source, width), None if source is None else db.formats.choose(source)
    # An exit may keep count or write a file, so a format that has one sees the records in one process.
    alone = compiled is not None and compiled.tags is None
    if compiled and kernels.module("formatting") and not compiled.reads_other_records:
        alone = alone or len(selection) < _SOONER_ALONE
    parts = selection.split(_RECORDS_A_TASK)
    for data, failure in map(prepare(db), parts) if alone else db.spread(prepare, parts):
        sys.stdout.buffer.write(data)
        if failure:
            sys.stdout.buffer.flush()
            raise failure


def _show_as_text(db: Database, source: str | Path, selection: Selection, width: int) -> None:
    """ABCD's own formats make web pages. Whoever wants the HTML names the format with --pft."""
    for __, page in db.formats.display_all(db.formats.choose(source), selection, 0):
        emit(as_paragraphs(page, width), end="")


def _show_styled(db: Database, source: str | Path, selection: Selection, width: int) -> None:
    """For a terminal, which can show what WinISIS's font commands ask for."""
    from rich.console import Console
    from rich.style import Style
    from rich.text import Span, Text

    console, compiled = Console(soft_wrap=True), db.formats.choose(source)
    for record in db.records(selection):
        try:
            text, spans = db.formats.styled(compiled, record, width)
        except FormatError as error:
            emit(_ended(error.output), end="")
            raise
        if spans:
            looks = [
                Span(span.start, span.end, Style.parse(span.style) + Style(link=span.url or None)) for span in spans
            ]
            console.print(Text(printable(_ended(text)), spans=looks), end="")
        else:
            emit(_ended(text), end="")


@click.command(
    "show", epilog=examples("isis show data/CDS --mfn 1-5", 'isis show data/CDS --search water --format "mfn,x1,v24/"')
)
@database_argument
@selection_options
@format_options
@click.option("--fields", is_flag=True, help="Show every field with its tag, using no format.")
@click.option("--width", type=click.IntRange(0), default=79, show_default=True, help="0 is unlimited.")
@encoding_option
@dialect_option
@permission_options
def show_command(
    database: str,
    mfns: str | None,
    search: str | None,
    pft: str | None,
    source: str | None,
    fields: bool,
    width: int,
    encoding: str | None,
) -> None:
    """Show records in the database's own display format, or in another."""
    if fields and (pft or source):
        raise click.UsageError("--fields uses no format; leave out --pft and --format")
    with open_database(database, encoding) as db:
        chosen = format_source(db, pft, source)
        own = chosen is None and not fields
        chosen = db.formats.default_path() if own else chosen
        for warning in [] if chosen is None else db.formats.choose(chosen).warnings:
            say(str(warning))
        selection = db.select(mfns, search)
        if mfns and not search and len(selection) <= 1:
            db[next(iter(selection.mfns), MfnRanges.parse(mfns).first)]  # says why there is nothing to show
        if not selection:
            say("No record was found" if search else "The database has no records")
        if own and chosen is not None and is_web_format(db.formats.choose(chosen).source):
            _show_as_text(db, chosen, selection, width)
        elif chosen is not None and sys.stdout.isatty():
            _show_styled(db, chosen, selection, width)
        else:
            _show_in_bulk(db, chosen, selection, width)
