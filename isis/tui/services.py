"""Every service of the workstation: its letter, its line of help, and the function that does it.

A target is `module:function` below `isis.tui`, imported when chosen, and called as `await function(station)`.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from isis.tui.kit.language import N_


@dataclass(frozen=True, slots=True)
class Service:
    letter: str
    title: str
    help: str
    target: str = ""
    menu: tuple["Service", ...] = ()
    needs_database: bool = True


MAIN_MENU: tuple[Service, ...] = (
    Service(
        "E", N_("Data entry"), N_("Add, correct and delete records, with a guide to each field."), "entry:data_entry"
    ),
)


def all_services(menu: tuple[Service, ...] = MAIN_MENU) -> Iterator[Service]:
    for service in menu:
        yield service
        yield from all_services(service.menu)
