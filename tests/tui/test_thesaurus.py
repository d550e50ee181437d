from isis.tui.vocabulary import services, thesaurus
from tests.building import contents, make_database
from tests.tui.pilot import piloted, workstation
from tests.vocabulary.plants import catalogue, plants


@piloted
async def test_the_linked_thesaurus_is_shown_mended_and_compared(tmp_path):
    master = plants(tmp_path, [(1, "Limes"), (5, "Citrus Fruits")])
    async with workstation(catalogue(tmp_path)) as user:
        await user.start(thesaurus)
        await user.press("enter")
        await user.sees("    Citrus Fruits")
        await user.press("escape", "down", "enter")
        await user.sees("one-way link")
        await user.press("escape", "enter")
        await user.sees("Problems mended: 1")
        await user.press("enter", "down", "enter")
        await user.sees("Lemon  (near: Lemons)")
    assert (6, "Limes") in contents(master)[3]


@piloted
async def test_a_heading_is_renamed_after_a_preview(tmp_path):
    plants(tmp_path)
    master = catalogue(tmp_path)
    async with workstation(master) as user:
        await user.start(thesaurus)
        await user.press("down", "down", "down", "enter")
        await user.fill(old="Bean", new="Haricots")
        await user.sees("did you mean")
        await user.fill(old="Beans")
        await user.sees("+ 69 <Haricots>")
        await user.press("escape", "enter")
        await user.sees("Records changed: 3")
    assert contents(master)[2][1] == (69, "<Haricots>")


@piloted
async def test_a_long_list_beside_an_unlinked_catalogue_is_shown_from_a_term(tmp_path, monkeypatch):
    monkeypatch.setattr(services, "_REPORT_LINES", 5)
    plants(tmp_path)
    async with workstation(make_database(tmp_path / "BOOKS", [[(24, "Title")]])) as user:
        await user.start(thesaurus)
        await user.sees("Which list?")
        await user.press("enter")
        await user.sees("Show the hierarchy")
        await user.press("enter")
        await user.fill(top="green vegetables")
        await user.sees("  Peas")
