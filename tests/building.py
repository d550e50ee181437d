"""Small databases, and the command line, for tests."""

from click.testing import CliRunner

import isis
from isis.cli.main import cli
from isis.definitions.fst import parse_fst


def make_database(path, records=(), *, fst="", encoding="utf-8", layout="dos", **files):
    """Returns the master file. Other keywords are extensions with the text of that file."""
    with isis.create(path, layout, encoding, fst=parse_fst(fst)) as db, db.transaction():
        for fields in records:
            db.add(fields)
    for extension, text in files.items():
        with db.files.path(extension).open("ab") as file:
            file.write(text.encode(db.encoding))
    if fst:
        with isis.open(db.path, write=True) as db:
            db.invert(full=True)
    return db.path


def contents(path):
    with isis.open(path) as db:
        return {record.mfn: record.fields for record in db}


def run(*arguments):
    return CliRunner().invoke(cli, [str(each) for each in arguments], catch_exceptions=False)
