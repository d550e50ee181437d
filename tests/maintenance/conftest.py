import pytest

from tests.building import make_database
from tests.storage.conftest import no_syncing  # noqa: F401 (a fixture)


@pytest.fixture
def books(tmp_path):
    """Twenty indexed records in cp850, with a format, stopwords and a field table."""
    records = [[(24, f"Café number{number}"), (70, f"Author {number % 3}")] for number in range(1, 21)]
    texts = {"pft": "'Título: 'v24/", "stw": "THE\r\n", "fdt": "***\r\n" + "Título".ljust(50) + "24 100 0 0\r\n"}
    return make_database(
        tmp_path / "old" / "BOOKS", records, fst="24 4 v24\n70 0 v70\n25 0 v24*5", encoding="cp850", **texts
    )
