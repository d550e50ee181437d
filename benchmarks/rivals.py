"""The bulk jobs against mx and ioisis. Each pair has to give the same result before it is timed."""

import json
import re
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import zip_longest
from pathlib import Path

import isis
from benchmarks.timing import ISIS, Command, alternate, row
from isis.marc.record import LEADER
from isis.resources import personal_folder

INVERSIONS = "Full inversion", "The same, of an index not seen before"
REFERRING = "Format every record, with a REF"
_FOLLOWING = "v24/ref(mfn+1,v24(3,3))/"
_MARC_LEADER = re.compile(rb"^(\d{5}).{7}(\d{5}).{3}4500")


@dataclass(frozen=True)
class Subject:
    """A database called `cat` in the Linux layout, with an FST, stopwords and a format."""

    name: str
    folder: Path
    encoding: str
    condition: str
    jobs: tuple[str, ...] = ()
    """All of them, if none is named."""
    has_leader: bool = False
    """Whether it is MARC. The two programs fill the gaps of a leader differently, so leaders are not compared."""


@dataclass(frozen=True)
class Contest:
    job: str
    ours: Command
    theirs: Command
    agree: Callable[[], bool]


def remove_database(folder: Path, name: str) -> None:
    for path in folder.glob(f"{name}.*"):
        path.unlink()


def forget_styles() -> None:
    """As if another program had made the index, so that its tables must be found out."""
    shutil.rmtree(personal_folder() / "index-styles", ignore_errors=True)


def _same(one: Iterator[object], other: Iterator[object]) -> bool:
    return all(left == right for left, right in zip_longest(one, other))


def _postings(master: Path) -> Iterator[object]:
    with isis.open(master) as db:
        yield from db.store.index.entries()


def _records(master: Path) -> Iterator[object]:
    with isis.open(master) as db:
        yield from ([field for field in record.fields if field[0] < LEADER] for record in db.store.records())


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
    for name in "twin.stw", "twin.pft", "twin.fst":
        (here / name).write_bytes((here / name).read_bytes().replace(b"\r", b""))
    inversion = Contest(
        INVERSIONS[0],
        Command([*ISIS, "invert", "cat", "--full"], here),
        theirs("twin", "fst=@twin.fst", "stw=@twin.stw", "fullinv=twin", "-all"),
        lambda: _same(_postings(here / "cat"), _postings(here / "twin")),
    )
    yield inversion
    yield replace(inversion, job=INVERSIONS[1], ours=replace(inversion.ours, prepare=forget_styles))
    shown = (
        Command([*ISIS, "show", "cat"], here, "ours.txt"),
        theirs("cat", "lw=79", "pft=@twin.pft", output="theirs.txt"),
    )
    formatting = Contest(
        "Format every record",
        *shown,
        lambda: _same(_lines(shown[0].written(), "utf-8"), _lines(shown[1].written(), subject.encoding)),
    )
    yield formatting
    following = (
        Command([*ISIS, "show", "cat", "--format", _FOLLOWING], here, "ours.txt"),
        theirs("cat", "lw=79", f"pft={_FOLLOWING}", output="theirs.txt"),
    )
    if REFERRING in subject.jobs:
        yield replace(formatting, job=REFERRING, ours=following[0], theirs=following[1])
    yield Contest(
        "ISO export",
        Command([*ISIS, "export", "cat", "ours.iso", "--force"], here),
        theirs("cat", "iso=theirs.iso", *[f"outisotag1={LEADER}"] * subject.has_leader, "-all"),
        lambda: _same(*(_iso_lines(here / name, subject.has_leader) for name in ("ours.iso", "theirs.iso"))),
    )
    loading = [
        *ISIS,
        "import",
        "theirs.iso",
        "loaded",
        "--layout",
        "linux-1660" if subject.has_leader else "linux",
        "--encoding",
        subject.encoding,
        "--no-index",
    ]
    yield Contest(
        "ISO import",
        Command(loading, here, prepare=lambda: remove_database(here, "loaded")),
        theirs("iso=theirs.iso", *[f"isotag1={LEADER}"] * subject.has_leader, "create=created", "-all"),
        lambda: _same(_records(here / "loaded"), _records(here / "created")),
    )
    found = (
        Command([*ISIS, "search", "cat", f"? {subject.condition}", "--mfns"], here, "ours.txt"),
        theirs("cat", f"pft=if {subject.condition} then mfn(1)/ fi", output="theirs.txt"),
    )
    yield Contest("Free-text scan", *found, lambda: found[0].written().split() == found[1].written().split() != [])


def _iso_lines(path: Path, has_leader: bool) -> Iterator[object]:
    with path.open("rb") as file:
        lines = (line.rstrip(b"\r\n\x1a") for line in file if line.strip(b"\r\n\x1a"))
        yield from map(partial(_MARC_LEADER.sub, rb"\1\2"), lines) if has_leader else lines


def _against_ioisis(subject: Subject, ioisis: str) -> Contest:
    here = subject.folder
    return Contest(
        "JSON Lines, against ioisis",
        Command([*ISIS, "export", "cat", "ours.jsonl", "--force"], here),
        Command([ioisis, "mst2jsonl", "--unpacked", "--menc", subject.encoding, "cat.mst", "theirs.jsonl"], here),
        lambda: _same(_our_records(here / "ours.jsonl"), _ioisis_records(here / "theirs.jsonl")),
    )


def compare(subject: Subject, mx: Path, runs: int) -> None:
    for contest in _against_mx(subject, mx):
        if subject.jobs and contest.job not in subject.jobs:
            continue
        ways = [
            replace(contest.ours, kernels=kernels, one_core=one) for kernels in (True, False) for one in (False, True)
        ]
        contest.theirs.run()
        if not all(way.run() and contest.agree() for way in ways[::2]):
            row(subject.name, contest.job, "the outputs differ")
            continue
        theirs, *ours = alternate([contest.theirs, *ways], runs)
        row(subject.name, contest.job, theirs, *(f"{each} **{theirs.wall / each.wall:.1f}×**" for each in ours))


def compare_with_ioisis(subject: Subject, ioisis: str) -> None:
    """It takes too long to be worth repeating."""
    contest = _against_ioisis(subject, ioisis)
    theirs, ours = contest.theirs.run(), contest.ours.run()
    speed = f"{ours} **{theirs.wall / ours.wall:.0f}×**" if contest.agree() else "the outputs differ"
    row(subject.name, contest.job, theirs, speed, "", "", "")
