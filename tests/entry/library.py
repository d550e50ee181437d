"""Small databases for the tests of data entry."""

import isis
from isis.definitions.worksheets import Item, ItemType, Page, render_page
from isis.entry.edit import Place
from isis.entry.session import Session

FIELDS = [
    ("Title", "", "24 500 0 0"),
    ("Authors", "", "70 100 0 1"),
    ("Imprint", "abc", "26 300 0 0"),
    ("Series", "av", "44 300 0 1"),
    ("Year", "", "27 4 2 0"),
    ("Country", "", "28 20 1 0"),
    ("Date", "9999-99", "29 7 3 0"),
    ("ISBN", "", "20 20 0 1"),
    ("Kind", "", "7 1 0 0"),
    ("Keywords", "", "69 1000 0 0"),
    ("Body", "ab", "71 300 0 1"),
]
SETTINGS = """encoding = "cp850"
guide = "GUIDE"
[fields.24]
required = true
[fields.20]
check = "isbn"
[fields.7]
codes = { m = "Monograph", s = "Serial" }
[fields.69]
authority = "THES"
[fields.71]
authority = "THES"
"""
RECORDS = [
    [(24, "Water for villages"), (70, "Ames, B."), (26, "^aParis^bUnesco"), (69, "<Water>"), (20, "0-306-40615-2")],
    [(999, "local"), (70, "100% Wool Board"), (24, "Sheep"), (26, "^c1971^aOslo"), (70, "Berg, K."), (27, "c1971")],
    [(24, "[bold]Soil\x1b[31m maps"), (69, "<Soil>")],
]
TERMS = [
    [(1, "Water"), (2, "Fresh water only."), (4, "H2O"), (6, "Wells"), (6, "Water supply")],
    [(1, "H2O"), (3, "Water")],
    [(1, "Wells"), (5, "Water")],
    [(1, "Water supply"), (5, "Water")],
    [(1, "Soil")],
    [(1, "Mud"), (3, "Soil"), (3, "Water")],
]
BOOK_008 = "940301s1991    tz a          000 0 eng d"


def make(folder, name, records=(), **files):
    """A database with definition files given by their extension, indexed if it has an FST."""
    with isis.create(folder / name) as db:
        for extension, text in files.items():
            (folder / f"{name}.{extension}").write_text(text, "utf-8")
        db.reload()
        with db.transaction():
            for fields in records:
                db.add(fields)
        if "fst" in files:
            db.invert(full=True)
    return folder / name


def fdt(fields):
    return "W:BOOKS \nF:BOOKS \nS:BOOKS \n***\n" + "".join(f"{a:30}{b:20}{c}\n" for a, b, c in fields)


def books(folder, records=RECORDS, **files):
    make(folder, "THES", TERMS)
    guide = [[(1, "024"), (7, "Copy it from the title page.")], [(1, "026"), (6, "a: Place"), (6, "b: Publisher")]]
    make(folder, "GUIDE", guide, pft="'How: 'v7/v6+|; |")
    definitions = {
        "fdt": fdt(FIELDS),
        "fst": "24 4 v24\n70 0 (v70/)\n69 2 v69\n",
        "pft": "'Card: 'v24,\" / \"v70+|; |",
        "toml": SETTINGS,
    }
    return make(folder, "BOOKS", records, **definitions | files)


def marc(folder, **files):
    """As ABCD keeps MARC 21: no FDT, # for blank indicators, and the leader in 3005 and up."""
    record = [(3005, "n"), (3006, "a"), (3007, "m"), (8, BOOK_008), (245, "10^aPumps^cN. M."), (650, "#4^aWells")]
    return make(folder, "marc", [record], **{"fst": "245 4 v245^a\n"} | files)


def worksheet(folder, name, *pages):
    """Each page is a list of (tag, label, help, default)."""
    for letter, fields in zip("ABC", pages, strict=False):
        items = [Item(f"Part {letter}", 1, 1, 1, 20, 0, type=ItemType.TITLE)]
        items += [Item(label, 3, 1, 3, 21, 40, tag, help=text, default=default) for tag, label, text, default in fields]
        page = Page(tuple(items), last=fields is pages[-1])
        (folder / f"{letter}{name}.FMT").write_text(render_page(page), "cp850")


def session(path, **options):
    return Session(isis.open(path, write=True), **options)


def typed(edit, tag, text):
    """Type at the end of a field's first input, one key at a time."""
    place = edit.first(tag)
    column = len(place.part.text)
    for character in text:
        place, column = edit.type(place, column, column, character)
    return place


def element(edit, tag, key):
    occurrence = edit.occurrences[tag][0]
    return Place(occurrence, next(part for part in occurrence.parts if part.code == key))
