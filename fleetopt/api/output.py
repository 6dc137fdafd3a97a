"""Writing a result's folder."""

from collections.abc import Mapping
from pathlib import Path

from fleetopt.core.errors import InputError
from fleetopt.core.results import Result
from fleetopt.io.design_export import design_files
from fleetopt.io.output import write_results
from fleetopt.report.folder import REPORT, report_files
from fleetopt.study.evaluation import EvaluateResult
from fleetopt.study.outcome import OptimiseResult


def save(
    result: Result,
    folder: str | Path,
    figure_format: str = "png",
) -> Path:
    """Write what ``--out`` writes, and return the path of the report.

    Parameters
    ----------
    result
        Any job's result.
    folder
        It is made if need be. No input of the result is ever replaced.
    figure_format
        ``"png"``, ``"svg"`` or ``"pdf"``.

    Examples
    --------
    >>> fleetopt.save(fleetopt.load("paper-loading"), "results").name
    'report.html'
    """
    if figure_format not in ("png", "svg", "pdf"):
        raise InputError(f'The figure format is "{figure_format}", and must be png, svg or pdf.')
    write_results(Path(folder), report_files(result, figure_format, lambda: _exported(result)), result.inputs)
    return Path(folder, REPORT)


def _exported(result: Result) -> Mapping[str, str | bytes]:
    if isinstance(result, OptimiseResult) and result.verification.passed and result.verification.conditions:
        return design_files(result.source, result.optimum.best.exact, result.ship)
    if isinstance(result, EvaluateResult) and result.has_ship:
        return design_files(result.trial.source, result.trial.evaluation, result.ship)
    return {}
