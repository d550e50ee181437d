"""isis fixed: the leader and the coded fields of a record, element by element."""

import json

import click

from isis.cli.common import database_argument, emit, encoding_option, examples, open_database, say
from isis.entry.edit import Edit
from isis.entry.elements import named_elements, set_element
from isis.entry.form import Forms
from isis.entry.saving import store, update_index
from isis.errors import InputError


@click.command(
    "fixed",
    epilog=examples("isis fixed data/marc 12", "isis fixed data/marc 12 --set 8.language=por --set leader.status=c"),
)
@database_argument
@click.argument("mfn", type=click.IntRange(1))
@click.option("--set", "changes", multiple=True, metavar="NAME=VALUE", help="Change an element. # is a blank.")
@click.option("--codes", is_flag=True, help="List the codes that each element may have.")
@click.option("--json", "as_json", is_flag=True, help="Write JSON.")
@encoding_option
def fixed_command(
    database: str, mfn: int, changes: tuple[str, ...], codes: bool, as_json: bool, encoding: str | None
) -> None:
    """Show or set the elements of a record's leader and fixed fields."""
    with open_database(database, encoding, write=bool(changes)) as db:
        forms = Forms(db)
        edit = Edit(forms, forms.form(), db[mfn])
        if not any(named_elements(edit)):
            raise InputError(
                f"{db.path}: this is not a MARC database, and {db.settings.path.name} gives no field a layout "
                '(as in fixed = "marc21-008" under [fields.8])'
            )
        for change in changes:
            name, equals, value = change.partition("=")
            if not equals:
                raise click.BadParameter(f"write '{change}' as NAME=VALUE, such as 8.language=eng", param_hint="--set")
            set_element(edit, name, value)
        if edit.changed:
            store(db, edit.record(), edit.stored)
            problem = update_index(db, mfn)
            say(f"Saved record {mfn}" + (f", but the index was not updated: {problem}" if problem else "."))
        _emit_json(edit) if as_json else _emit_table(edit, codes)


def _emit_json(edit: Edit) -> None:
    rows = {
        each.name: {"positions": each.element.positions, "value": each.value, "meaning": each.meaning}
        for each in named_elements(edit)
    }
    emit(json.dumps(rows, indent=2))


def _emit_table(edit: Edit, codes: bool) -> None:
    for each in named_elements(edit):
        element = each.element
        value = "" if each.place.occurrence.text is None else each.value.ljust(element.length).replace(" ", "#")
        emit(f"{each.name:<20} {element.positions:<6} {element.name:<26} {value:<8} {each.meaning}".rstrip())
        for code, meaning in element.codes.items() if codes else ():
            emit(f"{'':<30}{code:<4} {meaning}".rstrip())
