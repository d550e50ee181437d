"""What a job dropped, repaired, guessed or could not decode, and in which records."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field

_MAX_VALUE = 40


@dataclass(slots=True)
class Finding:
    """One thing that happened, perhaps many times. The text names the field."""

    text: str
    records: list[int] = field(default_factory=list)
    """A number for each time, so a record may be there twice."""
    values: dict[int, str] = field(default_factory=dict)
    """The data concerned, by record, where it was given."""


class Findings:
    """The job sets `record` before it hands a record to a reader, a mapping or a writer, which call `add`."""

    def __init__(self) -> None:
        self.record = 0
        self._found: dict[str, Finding] = {}

    def add(self, text: str, value: str = "") -> None:
        """`text` is a translated sentence that names the field. What differs from record to record goes in `value`."""
        finding = self._found.get(text) or self._found.setdefault(text, Finding(text))
        finding.records.append(self.record)
        if value:
            finding.values.setdefault(self.record, value[:_MAX_VALUE])

    def add_all(self, text: str, records: Iterable[int]) -> None:
        """The same of many records at once."""
        if numbers := list(records):
            self._found.setdefault(text, Finding(text)).records += numbers

    def keep(self, records: Container[int]) -> None:
        """Take back what was said of any other record, since it was refused or passed over after all."""
        for finding in list(self._found.values()):
            finding.records = [record for record in finding.records if record in records]
            finding.values = {record: value for record, value in finding.values.items() if record in records}
            if not finding.records:
                del self._found[finding.text]

    def merge(self, other: "Findings", offset: int = 0) -> None:
        """Take in the findings of a later part of the job, whose record numbers are `offset` too low."""
        for theirs in other:
            finding = self._found.setdefault(theirs.text, Finding(theirs.text))
            finding.records += [record + offset for record in theirs.records] if offset else theirs.records
            finding.values |= {record + offset: value for record, value in theirs.values.items()}

    def take(self) -> "Findings":
        """Hand over what was found so far, and start afresh."""
        taken = Findings()
        taken._found, self._found = self._found, {}
        return taken

    def __iter__(self) -> Iterator[Finding]:
        return iter(self._found.values())

    def __len__(self) -> int:
        return len(self._found)
