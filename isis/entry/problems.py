"""What the checks find. The wording is English here, and translated where it is shown."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, IntEnum

from isis.entry.occurrences import Part
from isis.errors import FormatError


class Fault(Enum):
    ENCODING = "This database ({encoding}) cannot hold: {characters}"
    REQUIRED = "This must be filled in."
    REPEATED = "This field may occur only once."
    LETTERS = "Only letters are allowed here."
    DIGITS = "Only digits are allowed here."
    PATTERN = "Follow the pattern {pattern} (9 is a digit, A a letter, X any character)."
    SUBFIELD = "This field has no subfield ^{code}."
    STRAY_MARK = "A ^ must be followed by the letter of a subfield."
    INDICATORS = "Indicators are two characters, such as 10 or 1#. The text belongs in a subfield below."
    BRACKETS = "Put each term in angle brackets, as in <water><soil>, or it will not be found."
    NUMBER = "This is not an {kind}, which has {lengths} digits."
    CHECK_DIGIT = "The check digit of this {kind} is wrong. Compare each digit with the item."
    CODE = "'{code}' is not in the list of codes."
    TOO_LONG = "Too long: the most characters allowed are {length}."
    FIXED_LENGTH = "This field should have {length} positions, but has {found}."
    UNKNOWN_TERM = "'{term}' is not in {authority}."
    NOT_PREFERRED = "For '{term}', use '{preferred}'."
    DUPLICATE = "Record {mfn} may be the same item: {text}"
    RULE = "{text}"
    UNCHECKED = "A check could not be made: {cause}"


class Severity(IntEnum):
    WARNING = 1
    """The record can be saved after a question."""
    ERROR = 2
    """The record cannot be saved, unless it already had this fault."""
    FATAL = 3
    """The text cannot be stored as it is."""


@dataclass(frozen=True, slots=True)
class Problem:
    fault: Fault
    tag: int
    """0 if it is about the whole record."""
    part: Part | None = None
    values: Mapping[str, object] = field(default_factory=dict)
    severity: Severity = Severity.ERROR
    error: FormatError | None = None
    """The mistake in a rule that could not be run."""

    @property
    def blocks(self) -> bool:
        return self.severity > Severity.WARNING

    def __str__(self) -> str:
        return self.fault.value.format_map(self.values)
