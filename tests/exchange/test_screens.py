import isis
from isis.tui.exchange import export_records, import_records
from tests.exchange.helpers import BOOKS, contents, make, written
from tests.tui.pilot import piloted, workstation


async def pick(user, file):
    await user.start(import_records)
    await user.sees("File to import")
    await user.type(str(file))
    await user.press("enter")


@piloted
async def test_import_into_a_new_database_opens_it(tmp_path):
    async with workstation(folder=tmp_path) as user:
        await pick(user, written(tmp_path / "my books.csv", "Title,Author\n[b]Wells,Diaz\n"))
        await user.fill(layout="dos")
        await user.sees("Records imported: 1")
        assert (user.desk.db.name, user.desk.db.search("wells")) == ("my_books", [1])


@piloted
async def test_replacing_all_records_is_confirmed(tmp_path):
    async with workstation(make(tmp_path / "db")) as user:
        await pick(user, written(tmp_path / "in.csv", "Name\nWells\n"))
        await user.sees("Replace all of db")
        await user.press("end", "enter")
        await user.fill(columns="Name=24")
        await user.sees("will be replaced or deleted")
        assert contents(tmp_path / "db") == BOOKS
        await user.click("Replace")
        await user.sees("Records imported: 1")
    assert contents(tmp_path / "db") == [[(24, "Wells")]]


@piloted
async def test_export_of_a_search_for_koha(tmp_path):
    with isis.open(make(tmp_path / "db"), write=True) as db:
        db.invert()
    async with workstation(tmp_path / "db") as user:
        found = user.desk.db.searcher.run("soil")
        await user.start(export_records)
        await user.sees("MARC 21, for Koha")
        await user.press("down", "enter")
        await user.fill(file=tmp_path / "out.mrc", records=found, let_library="CPL")
        await user.sees("Records exported: 1")
    assert b"\x1faCPL" in (tmp_path / "out.mrc").read_bytes()
