import numpy as np
import pytest

from fleetopt.solve.solution import Solution
from fleetopt.study.sensitivity import BY_DESIGN, OF_THE_SHIP, PLAUSIBLE, ranked_constants
from tests.inside import definition


@pytest.mark.parametrize("objective", ["npv", "irr"])
def test_a_batch_with_constants_of_its_own_scores_as_each_study_does_alone(objective):
    priced = {"economics.carbon_price": 40, "economics.cargo_time_cost": 2, "economics.bulk_time_cost": 1}
    study = definition("sea-river", priced | {"emissions.ets_price": 80})
    keys = [key for key in PLAUSIBLE if key.startswith(BY_DESIGN + OF_THE_SHIP)]
    values, start = study.constants(), study.problem().start
    factors = 1 - 0.1 * np.eye(len(keys))
    together = study.with_constants({key: values[key] * row for key, row in zip(keys, factors, strict=True)})
    scores = np.column_stack(together.problem(objective).score(np.tile(start, (len(keys), 1))))
    for key, found in zip(keys, scores, strict=True):
        alone = study.with_constants({key: 0.9 * values[key]}).problem(objective).score(start)
        assert found == pytest.approx(np.column_stack(alone)[0], rel=1e-10, abs=1e-10), key


def test_a_constant_that_a_reference_ship_cancels_has_no_effect():
    size = {"length": 180, "breadth": 30, "draught": 11, "depth": 17, "block_coefficient": 0.8, "speed": 14}
    study = definition("product-tanker", {"reference_ship": size | {"power": 8000}})
    problem = study.problem()
    ranked = {each.key for each in ranked_constants(study, Solution(problem, problem.start))}
    assert "weights.steel_coefficient" in ranked
    assert "propulsion.power_factor" not in ranked
