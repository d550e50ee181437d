"""The 102 routines of ISIS Pascal. Each is declared once; its docstring is its entry in the reference."""

from isis.host.library import (
    dictionary,
    editing,
    fields,
    formatting,
    keyboard,
    records,
    screen,
    searching,
    strings,
    system,
)
from pascal import Library

SECTIONS = (strings, screen, keyboard, system, records, fields, dictionary, searching, formatting, editing)
"""The modules, in the order of the reference. A module's docstring is the title and introduction of its section."""

LIBRARY = Library(*(section.library for section in SECTIONS))
