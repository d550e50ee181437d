"""The form fields and the report that import and export share."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from isis import exchange
from isis.codepages import CODE_PAGES
from isis.exchange.source import MAX_TAG
from isis.tui.kit import Choice, Field, File, Line, Number, Report, _, message

if TYPE_CHECKING:
    from isis.tui.app import Workstation

_LINES_OF_A_DIALOG = 4


def encoding_field(usual: str, *more: str) -> Field:
    options: list[tuple[object, str]] = [(None, usual), *((name, name) for name in ("utf-8", *more, *CODE_PAGES))]
    return Choice(
        "file_encoding", _("Encoding of the file"), options, help=_("Change this only if accents look wrong.")
    )


def separator_field() -> Field:
    explanation = _("Such as ; between the authors in one cell. If empty, each has its own column.")
    return Line("separator", _("Between occurrences"), help=explanation)


def reformatting_fields() -> list[Field]:
    return [
        Number("mfn_tag", _("Tag that holds the MFN"), 0, 0, MAX_TAG, help=_("0 if no field of the file holds it.")),
        File("fst", _("Reformatting FST"), "", "open", [".fst"], False, help=_("Optional: changes tags and contents.")),
        File("gizmo", _("Gizmo table"), required=False, help=_("Optional: replaces codes such as @7e.")),
    ]


async def show_report(station: "Workstation", title: str, headline: str, path: Path, report: exchange.Report) -> None:
    text = str(replace(report, summary=f"{headline}\n{path}\n")).rstrip()
    if text.count("\n") <= _LINES_OF_A_DIALOG:
        await message(station, text, title=title)
    else:
        await station.show(Report(title, text))
