import shutil

import pytest

from tests.entry import library


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    return library.books(tmp_path_factory.mktemp("books")).parent


@pytest.fixture
def books(original, tmp_path):
    return shutil.copytree(original, tmp_path / "library") / "BOOKS"


@pytest.fixture
def session(books):
    session = library.session(books)
    yield session
    session.close()
    session.db.close()
