import os

import pytest

from tests.storage.support import filled


@pytest.fixture(autouse=True)
def no_syncing(monkeypatch):
    """Only a power cut would show the difference, and waiting for the disk is most of these tests' time."""
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)


@pytest.fixture
def store(tmp_path):
    with filled(tmp_path) as store:
        yield store
