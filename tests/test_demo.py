import pytest

import isis
from isis import demo
from isis.definitions.worksheets import read_worksheet
from isis.vocabulary import checking, matching
from isis.vocabulary.links import links_of
from isis.vocabulary.thesaurus import Thesaurus
from tests.building import run


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "demo"
    demo.build(folder)
    return folder


@pytest.mark.parametrize("name", ["ABNCD", "ABNEX", "AUF", "GUIDE", "MARC", "NIHON", "THES"])
def test_every_sample_is_sound_and_displays(folder, name):
    assert run("check", folder / name, "--deep").exit_code == 0
    shown = run("show", folder / name)
    assert (shown.exit_code, shown.stderr) == (0, "")
    assert shown.stdout


def test_the_catalogue_is_marked_as_invented_and_uses_its_lists(folder):
    with isis.open(folder / "ABNCD") as db:
        assert [record.get(150) for record in db] == ["Invented sample record, model-written."] * 60
        assert db.search("munoz ibanez, ines") == db.search("Muñoz Ibáñez, Inés") != []
        for link in links_of(db.settings).values():
            thesaurus = Thesaurus(db.sibling(link.authority))
            assert checking.check(thesaurus) == []
            assert {row.status for row in matching.match(thesaurus, db, [link])} <= {"found"}


def test_the_profiles_have_hits(folder, tmp_path):
    assert "2 bulletins" in run("sdi", "run", folder / "ABNCD", "--trial", "-o", tmp_path).stderr


def test_the_copy_keeps_edits_and_a_reset_sets_them_aside(personal_folder):
    with isis.open(demo.personal_copy(), write=True) as db:
        db.add([(100, "Mine")])
    with isis.open(demo.personal_copy()) as db:
        assert db.next_mfn == 62
    with isis.open(demo.personal_copy(reset=True)) as db:
        assert db.next_mfn == 61
    with isis.open(next(personal_folder.glob("demo-until-*")) / "ABNCD") as db:
        assert db[61].get(100) == "Mine"


@pytest.mark.parametrize("name", ["ABNCD", "ABNEX", "AUF", "GUIDE", "THES"])
def test_the_dos_samples_have_the_worksheets_that_their_fdt_names(folder, name):
    """Micro CDS/ISIS has no data entry without them."""
    with isis.open(folder / name) as db:
        for sheet in db.fdt.worksheets:
            tags = {item.tag for page in read_worksheet(folder, sheet, db.encoding) for item in page.items} - {0}
            assert tags
            assert tags <= {field.tag for field in db.fdt}
