"""The bulk jobs against mx and ioisis. Each pair has to give the same result before it is timed."""

import json
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import isis
from benchmarks.timing import ISIS, Command, alternate, row


@dataclass(frozen=True)
class Subject:
    """A database called `cat` in the Linux layout, with an FST, stopwords and a format."""

    name: str
    folder: Path
    encoding: str
    condition: str


@dataclass(frozen=True)
class Contest:
    job: str
    ours: Command
    theirs: Command
    agree: Callable[[], bool]


def remove_database(folder: Path, name: str) -> None:
    for path in folder.glob(f"{name}.*"):
        path.unlink()


def _same(one: Iterator[object], other: Iterator[object]) -> bool:
    return all(left == right for left, right in zip_longest(one, other))


def _postings(master: Path) -> Iterator[object]:
    with isis.open(master) as db:
        yield from ((key, db.store.index.stored_postings(key)) for key, _ in db.store.index.terms())


def _records(master: Path) -> Iterator[object]:
    with isis.open(master) as db:
        yield from (record.fields for record in db.store.records())


def _lines(data: bytes, encoding: str) -> Iterator[object]:
    return (line.rstrip() for line in data.decode(encoding, "replace").split("\n") if line.strip())


def _ioisis_records(path: Path) -> Iterator[object]:
    with path.open(encoding="utf-8") as file:
        yield from ({int(tag): texts for tag, texts in json.loads(line).items()} for line in file)


def _our_records(path: Path) -> Iterator[object]:
    with path.open(encoding="utf-8") as file:
        yield from (isis.Record(0, json.loads(line)["fields"]).by_tag() for line in file)


def _against_mx(subject: Subject, mx: Path) -> Iterator[Contest]:
    here = subject.folder

    def theirs(*arguments: str, output: str = "discarded.txt") -> Command:
        return Command([mx, *arguments, "now"], here, output)

    for path in list(here.glob("cat.*")):
        shutil.copyfile(path, path.with_stem("twin"))
    # On Linux, mx takes a carriage return for part of a stopword or a literal.
    for name in "twin.stw", "twin.pft":
        (here / name).write_bytes((here / name).read_bytes().replace(b"\r", b""))
    yield Contest(
        "Full inversion",
        Command([*ISIS, "invert", "cat", "--full"], here),
        theirs("twin", "fst=@twin.fst", "stw=@twin.stw", "fullinv=twin", "-all"),
        lambda: _same(_postings(here / "cat"), _postings(here / "twin")),
    )
    shown = (
        Command([*ISIS, "show", "cat"], here, "ours.txt"),
        theirs("cat", "lw=79", "pft=@twin.pft", output="theirs.txt"),
    )
    yield Contest(
        "Format every record",
        *shown,
        lambda: _same(_lines(shown[0].written(), "utf-8"), _lines(shown[1].written(), subject.encoding)),
    )
    yield Contest(
        "ISO export",
        Command([*ISIS, "export", "cat", "ours.iso", "--force"], here),
        theirs("cat", "iso=theirs.iso", "-all"),
        lambda: _same(*(_iso_lines(here / name) for name in ("ours.iso", "theirs.iso"))),
    )
    loading = [
        *ISIS,
        "import",
        "theirs.iso",
        "loaded",
        "--layout",
        "linux",
        "--encoding",
        subject.encoding,
        "--no-index",
    ]
    yield Contest(
        "ISO import",
        Command(loading, here, prepare=lambda: remove_database(here, "loaded")),
        theirs("iso=theirs.iso", "create=created", "-all"),
        lambda: _same(_records(here / "loaded"), _records(here / "created")),
    )
    found = (
        Command([*ISIS, "search", "cat", f"? {subject.condition}", "--mfns"], here, "ours.txt"),
        theirs("cat", f"pft=if {subject.condition} then mfn(1)/ fi", output="theirs.txt"),
    )
    yield Contest("Free-text scan", *found, lambda: found[0].written().split() == found[1].written().split() != [])


def _iso_lines(path: Path) -> Iterator[object]:
    with path.open("rb") as file:
        yield from (line.rstrip(b"\r\n\x1a") for line in file if line.strip(b"\r\n\x1a"))


def _against_ioisis(subject: Subject, ioisis: str) -> Contest:
    here = subject.folder
    return Contest(
        "JSON Lines (ioisis)",
        Command([*ISIS, "export", "cat", "ours.jsonl", "--force"], here),
        Command([ioisis, "mst2jsonl", "--unpacked", "--menc", subject.encoding, "cat.mst", "theirs.jsonl"], here),
        lambda: _same(_our_records(here / "ours.jsonl"), _ioisis_records(here / "theirs.jsonl")),
    )


def compare(subject: Subject, mx: Path, runs: int) -> None:
    contests = list(_against_mx(subject, mx))
    if ioisis := shutil.which("ioisis"):
        contests.append(_against_ioisis(subject, ioisis))
    for contest in contests:
        pair = [contest.ours, contest.theirs]
        first = alternate(pair, 1)
        if not contest.agree():
            row(subject.name, contest.job, "the outputs differ", "", "")
            continue
        # A run of over half a minute varies too little to be worth repeating.
        ours, theirs = alternate(pair, runs) if max(first) < 30 else (alternate(pair[:1], runs)[0], first[1])
        row(subject.name, contest.job, f"{ours:.2f} s", f"{theirs:.2f} s", f"{theirs / ours:.2f}×")
