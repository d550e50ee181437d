from functools import partial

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
