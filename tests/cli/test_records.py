import json
import sys

import click
import pytest

import isis
from isis.cli import records
from isis.cli.main import COMMANDS, cli, main
from tests.building import make_database, run


@pytest.fixture
def books(tmp_path):
    titles = [[(24, f"Title {number}")] for number in range(1, 10)]
    return make_database(tmp_path / "BOOKS", [*titles, [(24, "\x1b[2Jé")]], fst="24 4 v24", pft="mfn(2),x1,v24/")


def test_info(books):
    facts = json.loads(run("info", books, "--json").stdout)
    assert (facts["layout"], facts["encoding"], facts["records"], facts["pending"]) == ("dos", "utf-8", 10, 0)
    assert "10 active" in run("info", books).stdout


def test_show_uses_the_own_format_and_disarms_control_codes(books):
    assert run("show", books, "--mfn", "9-").stdout == "09 Title 9\n10 ␛[2Jé\n"
    assert run("show", books, "--mfn", "1", "--fields").stdout == "MFN 1\n   24  Title 1\n\n"


def test_show_gives_the_same_in_several_processes(books, monkeypatch):
    alone = run("show", books).stdout
    monkeypatch.setattr(records, "_RECORDS_A_TASK", 2)
    monkeypatch.setenv("ISIS_WORKERS", "2")
    assert run("show", books).stdout == alone


def test_a_broken_format_names_file_place_and_cause(books):
    path = books.with_name("bad.pft")
    path.write_text("v24/\nv1 fi", "ascii")
    result = run("show", books, "--pft", path)
    assert (result.exit_code, result.stdout) == (1, "Title 1\n")
    assert "bad.pft, line 2, column 4" in result.stderr
    assert "FI without IF" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["--mfn", "99"], "record 99 does not exist"), (["--mfn", "x"], "not an MFN range"), (["--pft", "no"], "no such")],
)
def test_bad_options(books, arguments, cause):
    result = run("show", books, *arguments)
    assert result.exit_code == 1
    assert cause in result.stderr


def test_a_file_that_is_no_master_file(tmp_path):
    (tmp_path / "a.mst").write_bytes(b"Dear librarian," * 99)
    result = run("info", tmp_path / "a")
    assert result.exit_code == 1
    assert "a.mst" in result.stderr


def test_a_misspelt_command_is_not_taken_for_a_database():
    assert "Did you mean 'isis search'" in run("serach").stderr


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_an_example_and_takes_an_encoding(name):
    command = cli.get_command(click.Context(cli), name)
    for each in getattr(command, "commands", {name: command}).values():
        assert f"isis {name}" in each.epilog
        assert "encoding" in [parameter.name for parameter in each.params]


def test_the_shell_completes_commands(monkeypatch):
    from click.testing import CliRunner

    asking = {"_ISIS_COMPLETE": "bash_complete", "COMP_WORDS": "isis inv", "COMP_CWORD": "1"}
    assert CliRunner().invoke(cli, env=asking, prog_name="isis").stdout.split() == ["plain,invert"]


def test_a_format_error_names_its_record(books):
    for command in "show", "print":
        assert "stopped at record 4" in run(command, books, "--format", "if mfn=4 then oops fi").stderr


def test_a_terminal_shows_font_commands(books, capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    with isis.open(books) as db:
        records._show_styled(db, "{b,'[red]'},v24", db.select("10"), 79)
    assert capsys.readouterr().out == "\x1b[1m[red]\x1b[0m␛[2Jé\n"


def test_a_closed_output_is_no_error(books, monkeypatch):
    monkeypatch.setattr("sys.stdout", None)
    monkeypatch.setattr("sys.argv", ["isis", "info", str(books)])
    with pytest.raises(SystemExit, match="0"):
        main()
    sys.stdout.close()
