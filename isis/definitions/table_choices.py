"""The character tables that a database may have been indexed with, the likeliest first."""

from collections.abc import Sequence
from pathlib import Path

from isis.definitions.database_files import DatabaseFiles
from isis.definitions.installation import Folder
from isis.definitions.tables import (
    CharacterTables,
    ansi_tables,
    dos_tables,
    is_single_byte,
    read_tables,
    unicode_tables,
)
from isis.files import find_file

TABLE_NAMES = ("files", "unicode", "dos", "ansi")


def _folders(files: DatabaseFiles) -> list[Path]:
    home = files.master.parent
    # ABCD keeps a database in bases/NAME/data, and shared tables in bases.
    shared = list(home.parents[:2]) if home.name.lower() == "data" and files.installation.root is None else []
    return list(dict.fromkeys([home, files.folder(), files.installation.folder(Folder.MENUS), *shared]))


def _own_tables(
    folders: list[Path], upper: Sequence[str], alphabet: Sequence[str], default: CharacterTables
) -> CharacterTables | None:
    def first(names: Sequence[str]) -> Path | None:
        found = (find_file(folder, name) for folder in folders for name in names)
        return next((path for path in found if path and path.is_file()), None)

    paths = first(upper), first(alphabet)
    return read_tables(*paths, default) if any(paths) else None


def table_choices(files: DatabaseFiles, encoding: str) -> dict[str, CharacterTables]:
    """By the names in TABLE_NAMES. There is no "files" unless the library has tables of its own."""
    stock = {"unicode": unicode_tables(encoding), "dos": dos_tables(encoding), "ansi": ansi_tables(encoding)}
    usual = "dos" if encoding == "cp437" else "unicode"
    choices = {usual: stock[usual], **stock}
    folders = _folders(files)
    if encoding == "utf-8":
        names = [f"{files.name}.uctab", "isisuctab_utf8.tab"], [f"{files.name}.actab", "isisactab_utf8.tab"]
        if own := _own_tables(folders, *names, stock[usual]):
            return {"files": own, **choices}
    own = _own_tables(folders, ["isisuc.tab"], ["isisac.tab"], stock[usual])
    if own is None:
        return choices
    # A table of bytes knows only the ASCII of a multi-byte encoding, so there it needs evidence in its favour.
    return {"files": own, **choices} if is_single_byte(encoding) else {**choices, "files": own}
