import tomllib

import pytest
import tomli_w

from tests.inside import definition

SMALL = """
[variables]
ships = 2
deadweight = 4500
speed = 12
teu = 175
length = 100
breadth = 16
draught = 5
depth = 8
block_coefficient = 0.8
hold_bays = 10
hold_rows = 5
hold_tiers = 3

[route]
legs = [
    { from = "A", to = "B", distance = 100, kind = "river", delay = 3 },
    { from = "B", to = "C", distance = 500 },
    { from = "C", to = "B", distance = 520 },
    { from = "B", to = "D", distance = 60, kind = "river" },
    { from = "D", to = "A", distance = 40, kind = "river" },
]
flows = [
    { from = "A", to = "C", tonnes = 70000, rate = 50 },
    { from = "B", to = "C", tonnes = 28000, rate = 40 },
    { from = "C", to = "B", tonnes = 30000, rate = 30, cargo = "general" },
    { from = "D", to = "B", tonnes = 12000, rate = 20, cargo = "bulk" },
    { from = "C", to = "A", tonnes = 14000, rate = 60 },
]
ports = [{ name = "C", container_rate = 50, dues = 1000 }]
"""


@pytest.fixture
def small_study(tmp_path):
    """One fixed design on a round trip that calls twice at B. ``kind`` and ``cargo`` apply to every leg or flow."""

    def build(settings=None, kind=None, cargo=None):
        document = tomllib.loads(SMALL)
        for table, key, value in (("legs", "kind", kind), ("flows", "cargo", cargo)):
            for row in document["route"][table] if value else ():
                row[key] = value
        (path := tmp_path / "study.toml").write_text(tomli_w.dumps(document), encoding="utf-8")
        return definition(path, settings)

    return build


@pytest.fixture
def evaluated(small_study):
    """The small study's evaluation, and its constraints by id."""

    def evaluate(*arguments, **options):
        problem = small_study(*arguments, **options).problem()
        evaluation = problem.evaluate(problem.start)
        return evaluation, {each.id: each for each in evaluation.constraints}

    return evaluate
