"""Draw a menu or worksheet page."""

from isis.definitions.worksheets import Item, ItemType, Page
from isis.host.screen import Attribute, Screen, cell_at
from isis.text import fitting


def is_field(item: Item) -> bool:
    """Whether the user types into the item: a worksheet's field, or the place for a menu's choice."""
    return item.type not in (ItemType.OPTION, ItemType.TITLE)


def draw_page(screen: Screen, page: Page) -> None:
    """The labels, and each item's own text."""
    screen.clear()
    for item in page.items:
        screen.put(item.label_line, item.label_column, item.label, Attribute.NORMAL)
        screen.fill(cell_at(item.line, item.column), item.length, " ", Attribute.numbered(item.attribute))
        screen.put(item.line, item.column, item.default[: fitting(item.default, item.length)])
