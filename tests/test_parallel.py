import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

from isis.errors import InputError
from isis.parallel import chunks, ordered_map


def test_results_keep_their_order_with_spawned_workers(monkeypatch):
    monkeypatch.setenv("ISIS_WORKERS", "2")
    monkeypatch.setenv("ISIS_START_METHOD", "spawn")
    doubler = partial(partial, pow, 2)
    assert list(ordered_map(doubler, range(12))) == [2**n for n in range(12)]


def test_a_bad_number_of_workers_is_named(monkeypatch):
    monkeypatch.setenv("ISIS_WORKERS", "many")
    with pytest.raises(InputError, match="ISIS_WORKERS is 'many'"):
        list(ordered_map(lambda: str, [1]))


def test_chunks_cover_the_range():
    assert chunks(3, 10, 3) == [(3, 5), (6, 8), (9, 10)]


def run_script(folder, monkeypatch, text):
    monkeypatch.setenv("ISIS_WORKERS", "2")
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[1]))
    script = folder / "script.py"
    head = "from functools import partial\nfrom isis.parallel import ordered_map\n"
    script.write_text(f"{head}powers = ordered_map(partial(partial, pow, 2), range(9))\n{text}", "ascii")
    return subprocess.run([sys.executable, script], capture_output=True, timeout=60).stdout.split()


def test_a_script_without_a_guard_runs_once(tmp_path, monkeypatch):
    monkeypatch.setenv("ISIS_START_METHOD", "spawn")
    assert run_script(tmp_path, monkeypatch, "print('started')\nprint(sum(powers))") == [b"started", b"511"]


def test_workers_end_with_a_killed_parent(tmp_path, monkeypatch):
    # Workers inherit the output pipe, which therefore ends only when the last of them has.
    assert run_script(tmp_path, monkeypatch, "import os\nprint(next(powers), flush=True)\nos._exit(9)") == [b"1"]
