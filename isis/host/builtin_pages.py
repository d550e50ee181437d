"""Our own menus and worksheets, for where an installation has none. The menus have the keys that programs expect."""

from collections.abc import Iterable

from isis.database import Database
from isis.definitions.fdt import FieldDefinition
from isis.definitions.worksheets import Item, ItemType, Page
from isis.host.screen import COLUMNS, MESSAGE_LINE, Attribute

_LANGUAGE = "L Language"
_BACK = "X Back"
_MENUS = {
    "XISI": (
        "Main menu",
        *("C Open another database", _LANGUAGE, "E Enter and edit records", "S Search and browse"),
        *("P Sort and print", "I The index", "D Define a database", "M Back up, import and export"),
        *("U Utilities", "A Programs", "X Leave"),
    ),
    "XGEN": (
        "Search and browse",
        *(_LANGUAGE, "B Browse the records", "T Look through the terms", "S Search", "D Show the hits"),
        *("G Repeat a search", "F Choose a format", "R List the searches", "P Save the hits", _BACK),
    ),
    "XE1": (
        "Enter and edit records",
        *(_LANGUAGE, "W Choose a worksheet", "N New record", "E Edit by MFN", "R Edit the hits"),
        *("P Edit the last record again", "D Set default values", "C Drop default values", _BACK),
    ),
    "XPRT": ("Sort and print", _LANGUAGE, "S Use a saved job", "P Set up a job", _BACK),
    "XG1": ("The index", _LANGUAGE, "F Rebuild it", "U Bring it up to date", "P List its terms", _BACK),
    "XDEF": ("Define a database", _LANGUAGE, "C New database", "U Change the definitions", _BACK),
    "XCH": (
        "Back up, import and export",
        *(_LANGUAGE, "B Back up", "R Restore a backup", "C Compact", "I Import", "E Export", _BACK),
    ),
    "XM1": ("Utilities", _LANGUAGE, _BACK),
    "XLNG": ("Language", "E English", "F Français", "S Español"),
}
_MENU_COLUMN = 23
_LABEL_WIDTH = 21
_FIRST_FIELD_LINE = 3


def _title(text: str) -> Item:
    column = (COLUMNS - len(text)) // 2
    return Item("", 1, column, 1, column, len(text), type=ItemType.TITLE, attribute=Attribute.BOLD, default=text)


def builtin_menu(name: str) -> Page | None:
    """The menu of a name such as `XGEN`, which leaves out the language letter."""
    if name not in _MENUS:
        return None
    title, *options = _MENUS[name]
    items = [_title(title)]
    for line, option in enumerate(options, 4):
        action = "L" if name == "XLNG" else "N AEXLNG.FMT" if option == _LANGUAGE else "X"
        place = (line, _MENU_COLUMN, line, _MENU_COLUMN + 4)
        items.append(Item(f"{option[0]} -", *place, 30, type=ItemType.OPTION, help=action, default=option[2:]))
    line = len(options) + 5
    return Page((*items, Item("?", line, _MENU_COLUMN, line, _MENU_COLUMN + 4, 1, help="C")))


def builtin_worksheet(db: Database, tags: Iterable[int]) -> list[Page]:
    """Pages with a line for each field of the FDT; without an FDT, for each of the given tags."""
    fields = list(db.fdt) or [FieldDefinition(tag, "") for tag in sorted(set(tags)) or [1]]
    per_page = MESSAGE_LINE - _FIRST_FIELD_LINE
    pages = []
    for start in range(0, len(fields), per_page):
        items = [_title(db.name.upper())]
        for line, field in enumerate(fields[start : start + per_page], _FIRST_FIELD_LINE):
            label = f"{field.tag} {field.name}"[: _LABEL_WIDTH - 1]
            place = (line, 1, line, _LABEL_WIDTH + 1)
            kind, hint = ItemType(field.type), " ".join(f"^{code}" for code in field.subfields)
            length = COLUMNS - _LABEL_WIDTH
            items.append(Item(label, *place, length, field.tag, kind, scrolls=True, help=hint, pattern=field.pattern))
        pages.append(Page(tuple(items), last=start + per_page >= len(fields)))
    return pages
