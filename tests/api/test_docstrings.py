"""Every public docstring names its arguments, and has an example that runs."""

import doctest
import inspect

import matplotlib
import pytest

import fleetopt
from fleetopt.core.results import Result

PUBLIC = {name: getattr(fleetopt, name) for name in fleetopt.__all__ if name not in ("plot", "InputError")}
PUBLIC |= {f"plot.{name}": getattr(fleetopt.plot, name) for name in fleetopt.plot.__all__}
PUBLIC |= {f"Study.{name}": getattr(fleetopt.Study, name) for name in vars(fleetopt.Study) if name[0] != "_"}
PUBLIC |= {"to_frame": Result.to_frame}


@pytest.mark.parametrize("name", [name for name, each in PUBLIC.items() if not inspect.isclass(each)])
def test_each_argument_is_described(name):
    described = inspect.getdoc(PUBLIC[name]).splitlines()
    assert [each for each in inspect.signature(PUBLIC[name]).parameters if each not in ["self", *described]] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {"fleetopt": fleetopt}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)
