"""The hierarchy that the MINISIS newsletter of 1984 gives as its example."""

from tests.building import make_database

TREE = """\
Plants
  Fruits
    Citrus Fruits
      Oranges
      Grapefruits
      Lemons
    Non-Citrus Fruits
      Bananas
  Vegetables
    Green Vegetables
      Peas
      Beans
    Non-Green Vegetables
      Carrots
      Beets
"""


def plants(folder, *more):
    records, path = [], []
    for line in TREE.splitlines():
        del path[line.count("  ") :]
        record = [(1, line.strip())]
        if path:
            record.append((5, path[-1][0][1]))
            path[-1].append((6, line.strip()))
        path.append(record)
        records.append(record)
    return make_database(folder / "THES", records + list(more), fst="1 0 v1")


def catalogue(folder, name="BOOKS"):
    subjects = ["Paper on: <oranges><Lemons>", "<Beans>", "<Lemon><Grain>", "<Oranges>"]
    records = [[(24, "Oranges"), (69, each)] for each in subjects]
    return make_database(folder / name, records, fst="69 2 v69", toml='[fields.69]\nauthority = "THES"\n')
