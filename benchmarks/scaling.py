"""How the bulk jobs grow, in time and in memory, with ten times the records."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.generate import CONDITION, ENCODING
from benchmarks.rivals import remove_database
from benchmarks.timing import ISIS, Command, row, time_and_memory


def _jobs(folder: Path) -> Iterator[tuple[str, Command]]:
    for job, *arguments in (
        ("Full inversion", "invert", "cat", "--full"),
        ("Format every record", "show", "cat"),
        ("ISO export", "export", "cat", "out.iso", "--force"),
        ("ISO import", "import", "out.iso", "new", "--layout", "linux", "--encoding", ENCODING, "--no-index"),
        ("Free-text scan", "search", "cat", f"? {CONDITION}", "--mfns"),
        ("JSON Lines", "export", "cat", "out.jsonl", "--force"),
        ("Sorted listing", "print", "cat", "--sort", "24", "--format", "mfn"),
        ("Check", "check", "cat"),
        ("Convert", "convert", "cat", "new", "--layout", "dos"),
    ):
        yield job, Command([*ISIS, *arguments], folder, prepare=lambda: remove_database(folder, "new"))


def grow(small: Path, large: Path) -> None:
    for (job, few), (_, many) in zip(_jobs(small), _jobs(large), strict=True):
        (short, _), (long, memory) = time_and_memory(few), time_and_memory(many)
        row(job, f"{short:.2f} s", f"{long:.2f} s", f"{long / short:.1f}×", f"{memory:.0f} MB")
