"""The lists from which the printing and SDI forms choose."""

from textwrap import shorten

from isis.database import Database
from isis.tui.kit import _

_SUMMARY_COLUMNS = 130


def field_options(db: Database) -> list[tuple[object, str]]:
    """(tag, label) for the fields that the first records use, or for those of the FDT if there are no records."""
    used = {tag for _mfn, fields in db.store.scan(1, min(db.next_mfn - 1, 2000), None, "latin-1") for tag in fields}
    return [(tag, f"{tag} {db.fdt.name(tag)}") for tag in sorted(used or {each.tag for each in db.fdt} or {1})]


def field_summary(db: Database) -> str:
    """The indexed fields, which are the likeliest to sort by, in what fits a form's help."""
    labels = dict(field_options(db))
    tags: list[object] = [tag for tag in dict.fromkeys(rule.tag for rule in db.fst) if tag in labels] or list(labels)
    return shorten(", ".join(labels[tag].strip() for tag in tags), _SUMMARY_COLUMNS, placeholder=" …")


def format_options(db: Database) -> list[tuple[object, str]]:
    return [("", _("The database's own format")), *((f"@{name}", name) for name in db.formats.names())]
