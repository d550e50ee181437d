"""What an import or an export tells its user."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from isis.findings import Findings
from isis.language import N_, _, ngettext
from isis.text import counted, printable

MAX_LISTED = 20
CUT_SHORT = N_("Some of these lists are cut short; --report FILE writes them whole")


@dataclass(slots=True)
class Report:
    """`str(report)` is what the command prints."""

    summary: str = ""
    records: int = 0
    bad: int = 0
    problems: list[str] = field(default_factory=list)
    """Why the first few bad records were passed over."""
    rejects: Path | None = None
    """The file in which an import set the bad records aside."""
    notes: list[str] = field(default_factory=list)
    database: Path | None = None
    _all_problems: list[str] = field(default_factory=list, repr=False)
    _findings: list[tuple[Findings, Callable[[int], int | None] | None]] = field(default_factory=list, repr=False)

    def add_problem(self, problem: str) -> None:
        self.bad += 1
        self._all_problems.append(problem)
        if self.bad <= MAX_LISTED:
            self.problems.append(problem)

    def add_findings(self, findings: Findings, mfn_of: Callable[[int], int | None] | None = None) -> None:
        """The findings name records by MFN; or, with `mfn_of`, by their numbers in a file."""
        self._findings.append((findings, mfn_of))
        is_cut_short = self.bad > MAX_LISTED
        for each in findings:
            numbers = sorted(set(each.records))
            is_cut_short = is_cut_short or len(_runs(numbers)) > MAX_LISTED
            if mfn_of is None:
                where = f"MFN {listed(numbers)}"
            else:
                where = ngettext("record {numbers}", "records {numbers}", len(numbers), numbers=listed(numbers))
                if (mfns := list(filter(None, map(mfn_of, numbers)))) and mfns != numbers:
                    where += f" = MFN {listed(mfns)}"
            values = [f"'{printable(' '.join(value.split()))}'" for value in dict.fromkeys(each.values.values())]
            examples = "; " + ", ".join(values[:3]) + ", ..." * (len(values) > 3) if values else ""
            self.notes.append(f"{each.text} ({counted(len(each.records), 'time')}): {where}{examples}")
        if is_cut_short:
            self.notes.append(_(CUT_SHORT))

    def reword(self, change: Callable[[str], str]) -> None:
        self.notes, self.problems = list(map(change, self.notes)), list(map(change, self.problems))
        self._all_problems = list(map(change, self._all_problems))

    def in_full(self) -> Iterator[str]:
        """The report, then a line for every bad record and for every finding in every record."""
        yield from (str(self), "", *self._all_problems)
        for findings, mfn_of in self._findings:
            for each in findings:
                for record in dict.fromkeys(each.records):
                    where = f"MFN {mfn_of(record) if mfn_of else record}"
                    where = _("record {mfn}", mfn=record) + f" = {where}" if mfn_of else where
                    value = f" ('{each.values[record]}')" if record in each.values else ""
                    yield f"{where}: {each.text}{value}"

    def __str__(self) -> str:
        lines = [self.summary]
        if self.bad:
            fate = _("set aside in {rejects}", rejects=self.rejects) if self.rejects else _("left out")
            lines += [f"{counted(self.bad, 'bad record')} {fate}:", *(f"  {each}" for each in self.problems)]
        if self.bad > MAX_LISTED:
            lines.append("  " + _("and {count:,} more", count=self.bad - MAX_LISTED))
        return "\n".join([*lines, *self.notes])


def listed(numbers: list[int]) -> str:
    """`1-3, 7`, cut short if it is long."""
    runs = _runs(numbers)
    shown = [str(first) if first == last else f"{first}-{last}" for first, last in runs[:MAX_LISTED]]
    return ", ".join(shown) + ", ..." * (len(runs) > MAX_LISTED)


def _runs(numbers: list[int]) -> list[tuple[int, int]]:
    """One more than are listed, at most."""
    runs: list[tuple[int, int]] = []
    if numbers:
        first = last = numbers[0]
        for number in islice(numbers, 1, None):
            if number != last + 1:
                runs.append((first, last))
                if len(runs) > MAX_LISTED:
                    return runs
                first = number
            last = number
        runs.append((first, last))
    return runs
