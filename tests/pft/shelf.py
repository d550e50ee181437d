"""A few model-written records, in an environment that needs no files."""

from isis.errors import NotFoundError
from isis.pft import compile_format
from isis.record import Record

RECORDS = [
    Record(
        1,
        [
            (4, "2"),
            (24, "<The >wells of <Saint=St> Anne: water in a dry valley"),
            (26, "^aLusaka^bRiver Press^c1988"),
            (30, "^ap. 12-40^billus."),
            (50, "Based on ten years of notes taken by the keepers of the wells"),
            (69, "<wells><drought>"),
            (70, "Banda, R."),
            (70, "Côté, M."),
            (70, "Li, X."),
            (76, "^aPuits^zfr"),
            (76, "^zes"),
            (76, "^aBrunnen^zde"),
        ],
    ),
    Record(2, [(4, "3"), (24, "Valley studies"), (26, "^c1975"), (69, "<wells>"), (70, "Osei, K.")]),
    Record(3, [(24, "Reports?"), (44, "Series 7"), (76, "no subfield"), (76, "^aAlone")]),
]
TERMS = {"WELLS": [1, 2], "DROUGHT": [1], "OSEI, K.": [2]}
FILES = {"note.txt": "From a file"}
FORMATS = {"title": "mhl,v24", "chain": "v24.6/ref(val(v4),@chain)", "forever": "ref(1,@forever)", "broken": "v24,zz"}


class Shelf:
    def __init__(self, records=RECORDS, encoding="cp437", name="BOOKS"):
        self.name, self.encoding = name, encoding
        self.records = {record.mfn: record for record in records}
        self.next_mfn = len(records) + 1
        self.exits = []

    def upper(self, text):
        return text.upper().translate(str.maketrans("ÔÉ", "OE"))

    def record(self, mfn):
        return self.records.get(mfn)

    def lookup(self, term):
        return TERMS.get(term.upper().rstrip(), [])

    def count(self, term):
        return len(self.lookup(term))

    def other(self, name):
        if name.lower() != "series":
            raise NotFoundError(f"no database {name}")
        return Shelf([Record(1, [(24, "First series")]), Record(2, [(24, "Second series")])], name="SERIES")

    def read_file(self, name):
        return _found(FILES, name)

    def call_exit(self, name, argument, width, occurrence, record):
        self.exits.append((name, argument, width, occurrence))
        return ("", self.records[2]) if name == "move" else (argument[::-1], record)


def _found(texts, name):
    if name not in texts:
        raise NotFoundError(f"no file {name}")
    return texts[name]


def compiled(source, dialect="isis", **options):
    return compile_format(source, dialect=dialect, include=lambda name: _found(FORMATS, name), **options)


def run(source, mfn=1, width=79, dialect="isis"):
    return compiled(source, dialect).run(RECORDS[mfn - 1], Shelf(), width)


def trimmed(text):
    return "\n".join(line.rstrip(" ") for line in text.split("\n")).rstrip("\n")
