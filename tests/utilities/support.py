"""A catalogue with its guide and two authority lists, and a way to type into the utilities."""

from contextlib import suppress

import isis
from isis.definitions.fdt import FieldDefinition, FieldTable
from isis.definitions.fst import FstLine
from isis.definitions.worksheets import Item, Page, render_page
from isis.files import find_file, read_text, write_text
from isis.host.keyboard import Keyboard, OutOfKeysError
from isis.host.session import Session
from isis.resources import shipped

BOOKS = [
    [(24, "Hand pumps"), (70, "Blake, W."), (71, "Water Unit^bMwanza")],
    [(24, "Wells and pumps"), (69, "<Wells>"), (70, "Arnold, M."), (70, "Blake, W.")],
    [(24, "Seed stores"), (70, "Müller, B.")],
    [(24, "<HAND> Pumps."), (70, "Other, A.")],
    [(200 + n, f"Line {n}") for n in range(1, 121)],
]
FIELDS = [
    FieldDefinition(24, "Title"),
    FieldDefinition(69, "Keywords"),
    FieldDefinition(70, "Author", repeatable=True),
    FieldDefinition(71, "Corporate body", subfields="ab", repeatable=True),
    *(FieldDefinition(200 + n, f"Local field {n}") for n in range(1, 151)),
]
GUIDE = [[(1, "024"), (2, "Copy the title page.")], [(1, "071"), *((2, f"Rule {n}") for n in range(1, 13))]]
LONG_NAME = "Swedish Agency for Research Cooperation"
AUF = [
    [(1, "SAREC"), (2, "A funding body"), (4, LONG_NAME)],
    [(1, "Swedish Agency for Research Coordination")],
    [(1, LONG_NAME), (3, "SAREC")],
]
THES = [
    [(1, "Plants"), (6, "Cereals"), (6, "Fruits")],
    [(1, "Cereals"), (5, "Plants"), (6, "Maize")],
    [(1, "Maize"), (4, "Corn"), (5, "Cereals")],
    [(1, "Corn"), (3, "Maize")],
    [(1, "Fruits"), (5, "Plants")],
    [(1, "Wells")],
]


def build_databases(folder):
    term_fields = [FieldDefinition(tag, f"Part {tag}", repeatable=tag > 1) for tag in range(1, 8)]
    by_term = term_fields, [FstLine(1, 0, "v1")], "v1/(v2/)\n"
    by_words = FIELDS, [FstLine(24, 4, "mhl,v24"), FstLine(69, 2, "v69")], "v24/\n(v70/)\n"
    for name, records, (fields, fst, display) in (
        ("BOOKS", BOOKS, by_words),
        ("GUIDE", GUIDE, by_term),
        ("AUF", AUF, by_term),
        ("THES", THES, by_term),
        ("EMPTY", [], by_term),
    ):
        with isis.create(folder / name, encoding="cp437", fdt=FieldTable(list(fields)), fst=fst) as db:
            for record in records:
                db.add(record)
            db.invert(full=True)
        write_text(folder / f"{name}.PFT", display, "cp437")
        page = Page((Item(fields[0].name, 2, 1, 2, 10, 60, tag=fields[0].tag),), True)
        write_text(folder / f"A{name}.FMT", render_page(page), "cp437")


class Library:
    def __init__(self, folder):
        self.folder = folder
        self.ended = False

    def open(self, name="BOOKS", **options):
        return isis.open(self.folder / name, **options)

    def type(self, program, keys, database="BOOKS", keyboard=None):
        """The screen, as one text, when the program has ended or has used up the keys."""
        self.ended = False
        with self.open(database or "BOOKS") as db:
            keyboard = keyboard or Keyboard.scripted(keys)
            with Session(db.installation, isis.open, db if database else None, keyboard=keyboard) as session:
                with suppress(OutOfKeysError):
                    assert session.run(shipped("utilities") / f"{program}.PAS", "E") == " "
                    self.ended = True
                rows = session.screen.rows()
        assert not rows[24].strip()
        return "\n".join(rows)

    def records(self, name="BOOKS"):
        with self.open(name) as db:
            return {record.mfn: list(record.fields) for record in db.records()}

    def search(self, expression, name="BOOKS"):
        with self.open(name) as db:
            return list(db.search(expression))

    def read(self, name):
        return read_text(find_file(self.folder, name), "cp437")

    def write(self, name, text):
        write_text(self.folder / name, text, "cp437")


def by_mfn(records):
    return dict(enumerate(records, 1))
