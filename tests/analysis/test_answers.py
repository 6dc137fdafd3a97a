"""Rule sets that ask for more than one curve."""

from dataclasses import dataclass, replace

import pytest

import fleetopt
from criteria import RuleSet, at_least
from criteria.questions import Question
from fleetopt.analysis.answers import answer
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.rule_catalogue import describe_built_in
from fleetopt.core.errors import InputError

asked = []


@dataclass(frozen=True)
class GmByDraught(Question):
    per_metre: float

    def placeholder(self):
        return 1.0


@answer.register
def _gm_by_draught(question: GmByDraught, afloat):
    asked.append(question)
    return question.per_metre * afloat.position.draught


@dataclass(frozen=True)
class ByDraught(RuleSet):
    name, title, edition, sourcing = "by_draught", "", "", ""

    def criteria(self, curve, ship):
        return [at_least("gm", ship.gm, ship.ask(GmByDraught(0.1)), "m")]


@pytest.fixture(scope="module")
def ship():
    ship = fleetopt.read_ship("cargo-ship")
    return replace(ship, conditions=dict(list(ship.conditions.items())[:1]))


def test_an_answer_is_judged_and_sets_the_limiting_kg(ship):
    result = fleetopt.check(ship, rules=[ByDraught()], draughts=[4.0, 6.0])
    condition, curve = result.conditions[0], result.limiting_kg[0]
    assert condition.criteria["by_draught.gm"].limit == pytest.approx(0.1 * condition.draught)
    assert curve.max_kg == pytest.approx(ship.body.hydrostatics(curve.draughts).km - [0.4, 0.6], abs=1e-6)
    assert curve.criteria == ["by_draught.gm"] * 2


def test_an_answer_is_found_once_and_kept_as_g_rises(ship):
    afloat = Equilibrium(ship, *ship.conditions.values())
    asked.clear()
    [before] = afloat.criteria([ByDraught()])
    [after] = ByDraught().judge(afloat.curve, afloat.particulars.with_kg_increased(0.25))
    assert (after.value, after.limit) == pytest.approx((before.value - 0.25, before.limit))
    assert len(asked) == 1


def test_such_a_set_is_listed_without_a_ship():
    assert [each.id for each in describe_built_in(ByDraught).criteria] == ["by_draught.gm"]


def test_a_question_that_nothing_answers_is_named(ship):
    class Unknown(Question):
        def placeholder(self):
            return 0.0

    with pytest.raises(InputError, match="asks for Unknown"):
        Equilibrium(ship, *ship.conditions.values()).particulars.ask(Unknown())
