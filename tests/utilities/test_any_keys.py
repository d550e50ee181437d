"""Whatever a novice presses, no utility stops on an error, and the databases stay readable."""

import random

import pytest

KEYS = [
    *"ABCDEFGLMNPQRSTWY? 1",
    *["<Enter>"] * 6,
    *["<Up>", "<Down>", "<PgUp>", "<PgDn>", "<Home>", "<End>", "<Esc>", "<Ins>", "<Tab>", "<F1>", "<F2>", "<F4>"],
    *["24<Enter>", "70<Enter>", "plants<Enter>", "YTHES<Enter>", "YAUF<Enter>", "bt<Enter>", "pumps<Enter>"],
]
OPENINGS = {
    "DEA": "2<Enter>",
    "THES": "<Enter>",
    "MOCDS": "",
    "GMOD": "*<Enter>e<Enter>",
    "RECOM": "24<Enter>",
    "QUICK": "",
}


@pytest.mark.parametrize("program", OPENINGS)
@pytest.mark.parametrize("seed", range(2))
def test_random_keys(library, program, seed):
    library.type(program, OPENINGS[program] + "".join(random.Random(seed).choices(KEYS, k=120)))
    assert library.records() and library.records("THES")
