import numpy as np
import pytest

from tests.inside import definition


@pytest.mark.parametrize(
    ("rules", "approximator"),
    [
        (["imo", "rs"], "spline"),
        (["imo", "hsmb", "gm"], "spline"),
        pytest.param(["imo", "sgisc"], "paper", marks=pytest.mark.slow),
    ],
)
def test_conditions_are_judged_together_as_each_is_alone(rules, approximator):
    problem = definition("sea-river", {"approximator": approximator}, rules).problem()
    evaluation = problem.evaluate(problem.start * np.array([[1.0], [1.01], [0.98]]))
    together = {each.id: each.margin for each in evaluation.constraints if each.id in evaluation.stability}
    alone = {f"{afloat.condition.name}.{c.id}": c.margin for afloat in evaluation.equilibria for c in afloat.criteria()}
    assert list(together) == list(alone)
    for name, margin in alone.items():
        assert together[name] == pytest.approx(margin, abs=1e-8), name
    for afloat in evaluation.equilibria:
        assert evaluation.quantities[f"{afloat.condition.name}_gm"] == pytest.approx(afloat.gm, abs=1e-12)
