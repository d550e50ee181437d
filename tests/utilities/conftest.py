import shutil

import pytest

from tests.utilities.support import Library, build_databases


@pytest.fixture(scope="session")
def template(tmp_path_factory):
    folder = tmp_path_factory.mktemp("utilities")
    build_databases(folder)
    return folder


@pytest.fixture
def library(template, tmp_path, monkeypatch):
    folder = shutil.copytree(template, tmp_path / "library")
    monkeypatch.chdir(folder)
    return Library(folder)
