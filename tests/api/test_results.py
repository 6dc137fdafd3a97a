import sys

import pytest
from matplotlib.figure import Figure

import fleetopt
from fleetopt import InputError
from fleetopt.core.results import Result
from fleetopt.report.pages import page_of

HOSTILE = "<b>$x_$</b>"
JOBS = {
    "optimise": lambda: fleetopt.optimise("bulk-carrier"),
    "trials": lambda: fleetopt.read_study("feeder").evaluate(speed=range(10, 40)),
    "evaluate": lambda: fleetopt.evaluate("product-tanker"),
    "compare": lambda: fleetopt.compare("feeder", rules="gm", continuous=True),
    "pareto": lambda: fleetopt.pareto("bulk-carrier", "transport_cost,lightship", points=3),
    "map": lambda: fleetopt.map("bulk-carrier", points=5),
    "sweep": lambda: fleetopt.sweep("bulk-carrier", {"variables.speed": [14, 1]}, workers=1),
    "hydro": lambda: fleetopt.hydro("cargo-ship"),
    "index": lambda: fleetopt.damage("cargo-ship"),
    "survival": lambda: fleetopt.damage("cargo-ship", rules="load_line"),
    "flood": lambda: fleetopt.damage("cargo-ship", flood="DB1", condition="light"),
    "check": lambda: fleetopt.check("cargo-ship"),
    "load": lambda: fleetopt.load("paper-loading"),
    "capacity": lambda: fleetopt.capacity("container-vessel", sections=2),
    "stow": lambda: fleetopt.stow("container-vessel", "container-vessel"),
    "rules": fleetopt.rules,
    "new": fleetopt.new,
}


@pytest.mark.slow
@pytest.mark.parametrize("job", JOBS)
def test_every_result_has_a_short_repr_a_notebook_table_frames_and_a_page(job):
    result = JOBS[job]()
    assert len(repr(result)) < 300
    assert 2 < result._repr_html_().count("<tr>") < 30
    assert not result.to_frame().empty
    for name in result._tables():
        listed = result.to_dict().get(name)
        frame = result.to_frame(name)
        assert not isinstance(listed, list) or len(frame) >= len(listed)
    assert page_of(result).summary


def test_there_is_a_job_above_for_every_kind_of_result():
    assert len(Result.__subclasses__()) == len(JOBS)


def test_frames_hold_the_figures_of_the_json():
    result = fleetopt.check("cargo-ship", angles=[0, 30])
    last, criteria = result.to_dict()["conditions"][-1], result.to_frame("criteria").set_index(["condition", "id"])
    assert result.to_frame()["gm"].iloc[-1] == last["gm"]
    assert result.to_frame("gz").iloc[-1].tolist() == [last["name"], 30, last["gz"][1]]
    assert criteria.loc[(last["name"], last["criteria"][2]["id"]), "margin"] == last["criteria"][2]["margin"]
    with pytest.raises(InputError, match='Did you mean "criteria"'):
        result.to_frame("criterion")


def test_without_pandas_only_frames_are_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    result = fleetopt.rules()
    assert "imo" in result._repr_html_()
    with pytest.raises(ImportError, match=r"\[pandas\]"):
        result.to_frame()


def test_lists_look_up_by_name_and_stay_lists():
    result = fleetopt.check("cargo-ship", settings={"conditions[1].name": "Twin", "conditions[2].name": "Twin"})
    conditions = result.conditions
    assert (len(conditions), conditions["Ballast, arrival"] is conditions[-1], len(conditions[:2])) == (4, True, 2)
    assert ("Twin" in conditions, "Other" in conditions, isinstance(conditions, list)) == (True, False, True)
    with pytest.raises(KeyError, match="Several"):
        conditions["Twin"]
    with pytest.raises(KeyError, match=r'Did you mean "imo\.gm"'):
        conditions[0].criteria["imo.gn"]


def test_users_text_stays_text_in_a_notebook_and_on_the_callers_axes():
    result = fleetopt.check("cargo-ship", settings={"conditions[1].name": HOSTILE})
    assert ("<b>" in result._repr_html_(), "&lt;b&gt;" in result._repr_html_()) == (False, True)
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert fleetopt.plot.gz(result.conditions[HOSTILE], ax=left) is left
    fleetopt.plot.limiting_kg(result, ax=right)
    figure.draw_without_rendering()  # As mathematics, the name would be a syntax error.
    assert (figure.axes, left.get_title()) == ([left, right], HOSTILE)
    curve = next(line for line in left.lines if line.get_label() == "GZ")
    assert curve.get_ydata()[-1] == pytest.approx(result.conditions[0].gz[-1])
