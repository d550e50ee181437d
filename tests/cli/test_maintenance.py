import isis
from tests.building import contents, run
from tests.maintenance.conftest import books, no_syncing  # noqa: F401 (fixtures)
from tests.storage.support import overwrite

# ruff: noqa: F811


def test_create(books, tmp_path):
    definitions = "--fdt", books.with_suffix(".FDT"), "--fst", books.with_suffix(".FST")
    assert run("create", tmp_path / "new", "--layout", "linux-1660", "--encoding", "cp850", *definitions).exit_code == 0
    with isis.open(tmp_path / "new") as db:
        assert (db.store.layout.name, db.encoding, db.fdt.name(24), len(db.fst)) == ("linux-1660", "cp850", "Título", 3)
    again = run("create", tmp_path / "NEW")
    assert again.exit_code == 1 and "exists" in again.stderr


def test_convert(books, tmp_path):
    refused = run("convert", books, tmp_path / "new", "--to-encoding", "cp866")
    assert refused.exit_code == 1 and "E WITH ACUTE): 20 times" in refused.stderr
    assert "20 records copied" in run("convert", books, tmp_path / "new", "--layout", "linux").stderr
    assert contents(tmp_path / "new") == contents(books)


def test_convert_tells_the_two_encodings_apart(books, tmp_path):
    assert "--to-encoding utf-8" in run("convert", books, tmp_path / "new", "--encoding", "utf-8").stderr
    assert "not recoded" in run("convert", books, tmp_path / "new", "--encoding", "cp850", "--layout", "linux").stderr


def test_check_and_repair(books):
    sound = run("check", books, "--deep")
    assert (sound.exit_code, sound.stdout) == (0, "The database is sound: 20 records.\n")
    overwrite(books, 64, bytes(18))
    damaged = run("check", books)
    assert damaged.exit_code == 1 and "MFN 1 at byte 64" in damaged.stdout
    assert "Lost: MFN 1." in run("repair", books).stdout
    assert len(contents(books.parent / "repaired" / "BOOKS")) == 19
    books.with_suffix(".XRF").unlink()
    unopened = run("check", books)
    assert unopened.exit_code == 1 and "cross-reference file is missing" in unopened.stdout


def test_compact_backup_and_restore(books, tmp_path):
    before = contents(books)
    assert run("backup", books, tmp_path).exit_code == 0
    with isis.open(books, write=True) as db:
        db.delete(1)
        db.invert()
    assert "20 records kept:" in run("compact", books, "--keep-deleted").stderr
    assert "19 records kept, 1 deleted record removed" in run("compact", books).stderr
    [saved] = tmp_path.glob("BOOKS-*.zip")
    assert run("restore", saved, books).exit_code == 1
    assert run("restore", saved, books, "--force").exit_code == 0
    assert contents(books) == before


def test_restoring_a_backup_of_the_old_program_disregards_later_pointers(books, tmp_path):
    before = contents(books)
    books.with_suffix(".BKP").write_bytes(books.read_bytes())
    overwrite(books.with_suffix(".BKP"), 8, bytes(6))
    with isis.open(books, write=True) as db:
        db.replace(1, [(24, "Later")])
    assert run("restore", books.with_suffix(".BKP"), tmp_path / "then").exit_code == 0
    assert contents(tmp_path / "then") == before
