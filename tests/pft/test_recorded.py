"""Random formats, with what Micro CDS/ISIS 3.08 and CISIS mx made of them for the records of the shelf."""

import json
from pathlib import Path

import pytest

from isis.errors import FormatError
from tests.pft.shelf import run, trimmed

CASES = [json.loads(line) for line in Path(__file__).with_name("recorded.jsonl").read_text("utf-8").splitlines()]


@pytest.mark.parametrize(("dialect", "source", "mfn", "width", "expected"), CASES, ids=range(len(CASES)))
def test_same_as_the_original(dialect, source, mfn, width, expected):
    try:
        result = trimmed(run(source, mfn, width, dialect))
    except FormatError as error:
        result = error.code
    assert result == expected
