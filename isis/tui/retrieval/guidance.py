"""What the retrieval screen tells the user: the outcome of a search, and how to write one."""

from collections.abc import Sequence
from itertools import islice

from textual.content import Content

from isis.search import SearchResult
from isis.tui.kit import Report, _, one_line
from isis.tui.kit.text import in_menu_words

_MOST_TERMS = 40


def search_summary(hits: SearchResult | None, columns: int, notes: Sequence[str]) -> Content:
    """The number of records and the count of each term on one line; then the notes."""
    if hits is None:
        return one_line(_("Join words with * (and), + (or), ^ (not). A $ stands for any ending."), "$text-muted")
    line = one_line(_("Records found: {count:,}", count=len(hits.mfns)), "bold")
    terms = (f"{step.text} ({step.total})" for step in hits.report if step.kind == "term" and step.found)
    first = Content.assemble(line, "   ", one_line(" · ".join(islice(terms, _MOST_TERMS)), "$text-muted"))
    first = first.truncate(columns, ellipsis=True)
    warnings = [one_line(in_menu_words(note), "$text-warning") for note in notes]
    return Content("\n").join([first, *warnings])


def search_help() -> Report:
    rows = [
        ("water", _("A term of the dictionary. Capitals do not matter.")),
        ("plant$", _("Any term that starts so.")),
        ("water * soil", _("Both terms.")),
        ("water + soil", _("Either term.")),
        ("water ^ soil", _("The first without the second.")),
        ("(a + b) * c", _("Brackets group.")),
        ("water/(24,69)", _("Only in these fields.")),
        ("water (G) soil", _("In the same field; with (F), in the same occurrence.")),
        ("water . soil", _("Next to each other; each further dot allows one word between.")),
        ("#1 * soil", _("Build on an earlier search.")),
        ('"c++"', _("Quotation marks protect signs and operators.")),
        ("(NT) plants", _("With its narrower terms, if there is a thesaurus.")),
        ("? v24 : 'water'", _("Free text: reads every record, and needs no index.")),
    ]
    note = _("An empty search lists all records. ↑ ↓ change the record; PgUp and PgDn scroll a long one.")
    return Report(_("How to search"), rows=rows, note=note)
