import os
from contextlib import suppress

import pytest

import isis
from isis.definitions.installation import Folder, Installation, Permissions
from tests.building import make_database

SYSPAR = "1=C:\\ISIS\\PROG\\\r\n4=c:\\isis\\work\\\r\n5=C:\\ISIS\\DATA\\\r\n6=books\r\n7=f\r\nK67=s^M\r\n\x1a"


@pytest.fixture
def root(tmp_path, monkeypatch):
    """C:\\ISIS, copied under another name and in another case."""
    root = tmp_path / "old" / "copy"
    for name in "Sys", "prog", "Data":
        (root / name).mkdir(parents=True)
    (root / "Sys" / "SYSPAR.PAR").write_bytes(SYSPAR.encode())
    for name in "BOOKS", "OTHER":
        make_database(root / "Data" / name, [[(1, name)]])
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    return root


@pytest.mark.parametrize("inner", ["", "Data", "DATA/books", "data/books.MST", "books"])
def test_the_installation_is_found_from_anywhere_in_it(root, inner):
    with isis.open(root / inner) as db:
        found = db.installation
        assert db[1].fields == [(1, "BOOKS")]
    assert (found.root, found.language, found.function_keys) == (root, "F", {67: "s^M"})
    assert found.folder(Folder.PROGRAMS) == root / "prog"
    assert found.folder(Folder.WORK) == root.parent.parent / "here"


def test_dos_paths_are_mapped(root):
    found = Installation.find(root)
    assert found.resolve("c:\\isis\\data\\books.mst") == root / "Data" / "BOOKS.MST"
    assert found.resolve("\\ISIS\\PROG\\NEW.TXT") == root / "prog" / "NEW.TXT"
    assert found.resolve(f"{root / 'Data'}\\x") == root / "Data" / "x"


@pytest.mark.parametrize("name", ["..\\secret", "D:\\DOS\\X", "c:\\isis\\data\\..\\..\\x", "/elsewhere/x"])
def test_names_outside_are_refused(root, name):
    with pytest.raises(isis.NotAllowedError, match="--allow-folder"):
        Installation.find(root).resolve(name)


def test_a_link_does_not_lead_out_unless_allowed(root, tmp_path):
    (tmp_path / "private").mkdir()
    with suppress(OSError):
        (root / "Data" / "link").symlink_to(tmp_path / "private")
    if not (root / "Data" / "link").is_symlink():
        pytest.skip("this user may not make links")
    with pytest.raises(isis.NotAllowedError):
        Installation.find(root).resolve("link\\x", root / "Data")
    allowed = Installation.find(root, Permissions(folders=(tmp_path / "private",)))
    assert allowed.resolve("link\\x", root / "Data").name == "x"


def test_syspar_cannot_widen_what_is_allowed(root):
    (root / "Sys" / "SYSPAR.PAR").write_text("4=..\\..\\\n", "ascii")
    with pytest.raises(isis.NotAllowedError):
        Installation.find(root).resolve("x.txt")


def test_parameter_0_leads_to_another_file(root):
    (root / "Sys" / "SYSPAR.PAR").write_bytes((SYSPAR[:-1] + "0=user.par\r\n").encode("utf-16"))
    (root / "Sys" / "USER.PAR").write_text("6=OTHER\n", "ascii")
    with isis.open(root) as db:
        assert db.name == "OTHER"
    (root / "Sys" / "USER.PAR").write_text("0=user.par\n", "ascii")
    with pytest.raises(isis.InputError, match="in a circle"):
        isis.open(root)


def test_dbn_par_spreads_the_files(root):
    master = make_database(root / "Data" / "maps" / "MAPS", [[(1, "Atlas")]], fst="1 0 v1")
    (root / "index").mkdir()
    master.with_suffix(".IFP").rename(root / "index" / "maps.ifp")
    lines = [f"{number}=\\isis\\{'index' if number == 8 else 'data/MAPS'}\\" for number in range(1, 11)]
    (root / "Data" / "maps.par").write_text("\n".join(lines), "ascii")
    for name in root / "Data" / "maps", master:
        with isis.open(name) as db:
            assert db.search("atlas") == [1]
    with isis.open(root) as db:
        assert db.sibling("maps").path == master


def test_a_missing_database_lists_its_neighbours(root):
    with pytest.raises(isis.NotFoundError, match="no such database; that folder has BOOKS, OTHER"):
        isis.open(root / "Data" / "BOKS")


def test_an_unrelated_syspar_above_is_ignored(root):
    master = make_database(root / "mine" / "deep" / "X")
    with isis.open(master) as db:
        assert db.installation.root is None


@pytest.mark.parametrize(("written", "real"), [(b"BIBLIO~1", "Bibliotheque"), (b"donn\xe9es", "DONNÉES")])
def test_a_folder_is_found_by_its_short_or_its_windows_name(tmp_path, written, real):
    master = make_database(tmp_path / real / "A")
    (tmp_path / "syspar.par").write_bytes(b"5=c:\\isis\\" + written)
    for location in tmp_path, tmp_path / "syspar.par":
        with isis.open(location) as db:
            assert db.path == master


def test_a_master_that_a_par_puts_elsewhere_keeps_its_installation(root):
    master = make_database(root / "db" / "far" / "FAR")
    (root / "Data" / "FAR.PAR").write_bytes(b"1=d:\\db\\far\\\r\n2=d:\\db\\far\\\r\n")
    with isis.open(master) as db:
        assert (db.installation.root, db.files.folder()) == (root, root / "Data")


def test_a_par_that_leads_nowhere_is_named(root):
    (root / "Data" / "GONE.PAR").write_bytes(b"2=a:\\old\\lost\\")
    with pytest.raises(isis.NotFoundError, match=r"GONE\.PAR: it puts the master file in a:"):
        isis.open(root / "gone")


def test_an_allowed_folder_answers_to_its_dos_name(root, tmp_path):
    found = Installation.find(root, Permissions(folders=(tmp_path / "wrk",)))
    assert found.resolve("c:\\poem\\WRK\\list.doc") == tmp_path / "wrk" / "list.doc"


@pytest.mark.parametrize(("more", "encoding"), [(b"", "cp437"), (b"101=0\r\n", "cp850")])
def test_cp437_wins_a_tie_under_dos_only(root, more, encoding):
    (root / "Sys" / "SYSPAR.PAR").write_bytes(more + SYSPAR.encode())
    master = make_database(root / "Data" / "TIE", [[(1, "été")]], encoding="cp850")
    master.with_suffix(".TOML").unlink()
    with isis.open(master) as db:
        assert db.encoding == encoding


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege there")
@pytest.mark.parametrize(
    ("link", "target"), [("IFP", "here/thesis.doc"), ("IFP", "mine/BOOKS.IFP"), ("JNL", "here/absent")]
)
def test_nothing_is_written_through_a_planted_link(root, tmp_path, link, target):
    victim, planted = tmp_path / target, root / "Data" / f"BOOKS.{link}"
    victim.parent.mkdir(exist_ok=True)
    if victim.suffix:
        victim.write_bytes(b"mine")
    (root / "Data" / "BOOKS.FST").write_bytes(b"1 0 v1")
    planted.unlink(missing_ok=True)
    planted.symlink_to(victim)
    with pytest.raises(isis.IsisError, match="link"), isis.open(root, write=True) as db:
        db.invert(full=True)
    assert victim.read_bytes() == b"mine" if victim.suffix else not victim.exists()


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege there")
def test_a_database_may_be_linked_as_a_whole(root, tmp_path):
    (tmp_path / "links").mkdir()
    for path in (root / "Data").glob("BOOKS.*"):
        (tmp_path / "links" / path.name).symlink_to(path)
    with isis.open(tmp_path / "links") as db:
        assert db[1].get(1) == "BOOKS"
