"""The short waits: a cold search, a search and a dictionary page, a save, a Pascal loop, and an SDI run."""

import shutil
import sys
from dataclasses import replace
from itertools import islice
from pathlib import Path

import isis
from benchmarks.generate import Vocabulary
from benchmarks.rivals import forget_styles
from benchmarks.timing import ISIS, Command, alternate, median_call, row
from isis.reports.sdi import Profiles

_PASCAL_LOOP = """program total;
var mfn, sum: real;
begin
  sum := 0;
  for mfn := 1 to maxmfn - 1 do
    if record(mfn) = 0 then
      if size(field(fieldn(24, 1))) > 60 then sum := sum + 1;
  writeln(sum:1)
end.
"""
_PYTHON_LOOP = "import isis; print(sum(len(record.get(24)) > 60 for record in isis.open('cat').records()))"
_NEW_RECORDS = 6000
_PROFILES = 250


def _milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms"


def cold_search(folder: Path, runs: int) -> None:
    words = Vocabulary().words.items[200:]
    plain, accented = (
        Command([*ISIS, "search", "cat", next(word for word in words if word.isascii() == wanted)], folder)
        for wanted in (True, False)
    )
    first = replace(accented, prepare=forget_styles)
    absent = replace(first, arguments=[*ISIS, "search", "cat", "añil"])
    commands = [Command([sys.executable, "-c", "pass"], folder), plain, first, absent, accented]
    bare, *times = alternate(commands, 5 * runs)
    for job, (ours, _) in zip(
        (
            "`isis search` for one term, from a cold start",
            "With an accent, on an index not seen before",
            "The same for a term that is not there, with its near terms",
            "With an accent, once the index's tables are known",
        ),
        times,
        strict=True,
    ):
        row(job, f"{ours:.3f} s; {ours - bare.wall:.3f} s more than a bare Python")


def pascal_loop(folder: Path, runs: int) -> None:
    (folder / "total.pas").write_text(_PASCAL_LOOP, "ascii")
    pair = [
        Command([*ISIS, "run", "total.pas", "--db", "cat"], folder, "ours.txt"),
        Command([sys.executable, "-c", _PYTHON_LOOP], folder, "theirs.txt"),
    ]
    (pascal, _), (python, _) = alternate(pair, runs)
    agree = pair[0].written().split() == pair[1].written().split()
    result = f"{pascal:.2f} s; {pascal / python:.1f}× the loop in Python" if agree else "the outputs differ"
    row("A Pascal loop over every record", result)


def retrieval(folder: Path, size: int) -> None:
    """What the workstation does for a search or a page of the dictionary, drawing aside."""
    words = Vocabulary().words.items
    with isis.open(folder / "cat") as db:

        def search(expression: str) -> object:
            result = db.searcher.run(expression, keep=False)
            return result.report, result.notes

        for label, rank in (
            ("the 3 commonest words", 0),
            ("words of rank 10 to 12", 9),
            ("words of rank 100 to 102", 99),
        ):
            first, second, third = words[rank : rank + 3]
            expression = f"({first} + {second}) * {third}"
            postings = sum(db.index.count(word) for word in (first, second, third))
            seconds = median_call(lambda expression=expression: search(expression), 9)
            row(f"`(a + b) * c` at {size:,} records, {label} ({postings:,} postings)", _milliseconds(seconds))
        row(
            f"A dictionary page at {size:,} records",
            _milliseconds(median_call(lambda: list(islice(db.terms("M"), 40)), 9)),
        )


def saving(small: Path, large: Path, sizes: tuple[int, int]) -> None:
    vocabulary = Vocabulary()

    def seconds(folder: Path) -> float:
        with isis.open(folder / "cat", write=True) as db:

            def save() -> None:
                with db.transaction():
                    db.invert(mfns=[db.add(vocabulary.record())])

            return median_call(save, 101)

    few, many = seconds(small), seconds(large)
    result = f"{_milliseconds(few)} and {_milliseconds(many)}; {many / few:.1f}×"
    row(f"Save and index one record at {sizes[0]:,} and {sizes[1]:,} records", result)


def sdi(folder: Path, runs: int) -> None:
    """The job of the MINISIS newsletter: each profile has its own reader, and the new records are not yet indexed."""
    vocabulary, ready = Vocabulary(), folder / "sdi-ready"
    ready.mkdir()
    for path in folder.glob("cat.*"):
        shutil.copyfile(path, ready / path.name)
    with isis.open(ready / "cat", write=True) as db:
        for number in range(_PROFILES):
            first, second, third = (vocabulary.chance.choice(vocabulary.words.items[20:2000]) for _ in range(3))
            subject = vocabulary.chance.choice(vocabulary.subjects.items[10:500])
            Profiles(db).add(f"Reader {number}", f'({first} + {second}$ + "{subject}" + unheard) ^ {third}')
        db.store.add_many(map(db.encode, vocabulary.records(_NEW_RECORDS)))

    def fresh_copy() -> None:
        shutil.rmtree(folder / "sdi", ignore_errors=True)
        shutil.copytree(ready, folder / "sdi")

    [(seconds, _)] = alternate(
        [Command([*ISIS, "sdi", "run", "sdi/cat", "-o", "sdi/out"], folder, prepare=fresh_copy)], runs
    )
    totals = (folder / "messages.txt").read_text("utf-8").strip()
    row(f"SDI on {_NEW_RECORDS:,} new records, indexing them first ({totals})", f"{seconds:.2f} s")
