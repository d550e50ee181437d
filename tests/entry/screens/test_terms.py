import tomllib

import isis
from isis.tui.entry import edit_records, field_settings, new_record
from tests.entry.screens.typist import go_to, keys, stored
from tests.tui.pilot import piloted, workstation


async def begin(user, field):
    await user.start(new_record)
    await user.sees("New record")
    await keys(user, "Title")
    await go_to(user, field)


@piloted
async def test_completion_and_preferred_forms(books):
    async with workstation(books) as user:
        await begin(user, "69")
        await keys(user, "wat")
        await user.sees("Water supply")
        await user.press("down", "enter")
        await user.sees("<Water>", "Fresh water only.", "Narrower: Wells")
        await keys(user, "so")
        await user.click("Soil")
        await keys(user, "\nh2o\n")
        await user.sees("'h2o' became 'Water'.")
        await user.press("f2")
    assert stored(books, 4)[1:] == [(69, "<Water><Soil>"), (71, "^aWater")]


@piloted
async def test_several_terms_are_marked_through_their_relations(books):
    async with workstation(books) as user:
        await begin(user, "71")
        await user.press("f4")
        await user.sees("THES: Body", "H2O → Water")
        await keys(user, "soil", "f5")
        await user.sees("Marked: Soil")
        await keys(user, "wells")
        await user.sees("Broader")
        await user.press("tab", "f5")
        await user.sees("Marked: Soil; Water")
        await user.press("enter", "f2")
        await user.sees("Saved record 4.")
    assert stored(books, 4)[1:] == [(71, "^aSoil"), (71, "^aWater")]


@piloted
async def test_a_missing_term_is_created(books):
    async with workstation(books) as user:
        await begin(user, "69")
        await keys(user, "Springs\n")
        await user.sees("'Springs' is not in THES.")
        await user.press("up", "f4")
        await user.sees("F6 creates it")
        await user.press("f6")
        await user.fill(broader="Water")
        await user.sees("Broader", "THES: Keywords")
        await user.press("enter")
        await user.sees_no("is not in THES")
        await user.press("f2")
        await user.sees("Saved record 4.")
    assert stored(books, 4)[1] == (69, "<Springs>")
    assert stored(books.with_name("THES"), 7) == [(1, "Springs"), (5, "Water")]


@piloted
async def test_a_field_without_a_list_offers_what_other_records_have(books):
    async with workstation(books) as user:
        await begin(user, "26")
        await user.press("f4")
        await user.sees("as in recent records", "Paris", "Oslo")
        await keys(user, "os\n")
        await user.sees_no("Paris")
        await user.press("f2")
    assert stored(books, 4)[1] == (26, "^aOslo")


@piloted
async def test_a_link_and_rules_are_set_up_without_losing_the_typing(books):
    async with workstation(books) as user:
        await begin(user, "70")
        await user.press("f10", "s")
        await user.fill(authority="THES", required=True)
        await user.sees("Authors*", "Title")
        await keys(user, "wel")
        await user.sees("Wells")
        assert user.app.screen.edit.fields() == [(24, "Title"), (70, "wel")]
    assert tomllib.loads(books.with_suffix(".toml").read_text())["fields"]["70"] == {
        "authority": "THES",
        "required": True,
    }


@piloted
async def test_field_settings_from_the_menu(books):
    async with workstation(books) as user:
        await user.start(field_settings)
        await user.sees("Field settings")
        await keys(user, "coun\n")
        await user.fill(subfield="ab")
        await user.sees("one letter or digit")
        await user.fill(subfield="", codes="KE=Kenya; PE", reading=True)
        await user.sees("Field settings")
        assert user.desk.db.reading_tags == {28}
    assert tomllib.loads(books.with_suffix(".toml").read_text())["fields"]["28"]["codes"] == {"KE": "Kenya", "PE": ""}


@piloted
async def test_escape_codes_in_a_heading_stay_text_in_the_list(books):
    with isis.open(books, write=True) as db:
        db.put(3, [(24, "Maps"), (71, "^a[/b]\x1b[31mSoil")])
    async with workstation(books) as user:
        await user.start(edit_records, [3])
        await go_to(user, "71")
        await user.press("f4")
        await user.sees("THES: Body", "[/b]␛[31mSoil")
        assert "\x1b" not in user.text
