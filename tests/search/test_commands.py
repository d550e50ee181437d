import pytest
from click.testing import CliRunner

from isis.cli.main import cli
from tests.indexing.support import make


@pytest.fixture
def run(tmp_path):
    records = ["Blue Nile", "White Nile", "Niger \x1b[31m"]
    make(tmp_path, "1 4 v1\n2 0 v1*5.3", records, files={"BOOKS.PFT": "mfn(1),' ',v1"}, invert=False).close()
    return lambda command, *words: CliRunner().invoke(cli, [command, str(tmp_path / "BOOKS"), *words])


def test_search_says_when_records_wait(run):
    done = run("search", "nile", "--mfns")
    assert (done.exit_code, done.stdout) == (0, "")
    assert "3 records are waiting" in done.stderr


def test_invert_then_search(run):
    assert "3 records indexed" in run("invert").stderr
    assert "up to date" in run("invert").stderr
    assert run("search", "nile", "blue", "#1 ^ #2", "--mfns").stdout == "2\n"
    assert run("search", "nile").stdout.split("\n") == ["Set 1: nile", "P=       2   NILE", "2 records found", ""]
    assert run("search", "? mfn > 1", "--pft", "books").stdout == "2 White Nile\n3 Niger ␛[31m\n"


def test_a_mistake_is_one_message(run):
    done = run("search", "nile * (blue")
    assert done.exit_code == 1
    assert "column 8: this parenthesis is never closed" in done.stderr


def test_terms(run):
    run("invert", "--full")
    assert run("terms", "--limit", "1").stdout == "BLUE\t1\n"
    assert run("terms", "--from", "nile").stdout == "NILE\t2\nWHITE\t1\n"
    assert run("terms", "--prefix", "nig", "--postings").stdout == "NIGER\t1\n\t3\t1\t1\t1\n"


def test_link_files_on_request(run, tmp_path):
    run("invert")
    assert not (tmp_path / "BOOKS.LN1").exists()
    run("invert", "--link-files")
    assert (tmp_path / "BOOKS.LN1").read_bytes().startswith(b"1 1 1 1 BLUE\r\n")
