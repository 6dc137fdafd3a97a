"""The study as an object."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w
from numpy.typing import ArrayLike

from fleetopt.core.table import Table
from fleetopt.design.methods.replaceable import Method
from fleetopt.io.design_export import design_files
from fleetopt.io.documents import Settings, checked_document
from fleetopt.io.rule_sets import Rules
from fleetopt.io.studies import StudySource
from fleetopt.study.outline import Outline, outline_of
from fleetopt.study.trials import Trial, Trials, evaluate, examine

__all__ = ["Outline", "Study", "Trial", "read_study", "source_of"]


class Study:
    """A validated study, which never changes. ``read_study`` and ``Study.from_dict`` make one.

    Examples
    --------
    >>> fleetopt.read_study("feeder")
    <Study 'Container feeder': objective npv, rules imo+solas, 12 variables>
    """

    def __init__(self, source: StudySource) -> None:
        self._source, self._definition = source, source.study()

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> "Study":
        """A study from the keys of a study file, in its units.

        Parameters
        ----------
        document
            As the TOML file would give it. The route's ``legs``, ``flows`` and ``ports`` may be pandas DataFrames,
            ``rules`` may hold objects, and ``methods`` functions. Paths are from the working folder.

        Examples
        --------
        >>> study = fleetopt.Study.from_dict(
        ...     {"model": "formulas", "objective": "max:x * (10 - x)", "variables": {"x": {"min": 0, "max": 10}}}
        ... )
        >>> round(fleetopt.optimise(study).design["x"], 3)
        5.0
        """
        return cls(StudySource(checked_document(Path("Study.from_dict"), dict(document), None)).changed())

    def replace(
        self,
        settings: Settings | None = None,
        /,
        *,
        rules: Rules | None = None,
        objective: str | None = None,
        methods: Mapping[str, Method] | None = None,
    ) -> "Study":
        """A validated copy, with changes.

        Parameters
        ----------
        settings
            Values by dotted key, in the units of a study file.
        rules
            Rule sets in place of the study's: names, paths of rule files, or ``criteria.RuleSet`` objects.
        objective
            A quantity's name, or ``"min:FORMULA"`` or ``"max:FORMULA"``.
        methods
            A function of arrays, or the built-in method's name, for any of ``steel``, ``outfit`` and ``machinery``
            (t), ``power`` (kW at the brake, in calm water) and ``price`` (of one ship, in the study's currency).
            A function names the arguments that it wants: ``length``, ``breadth``, ``depth``, ``draught`` (m),
            ``block_coefficient``, ``displacement`` (t), ``speed`` (kn), and ``default``, the built-in estimate.
            All but ``power`` may also ask for ``deadweight`` (t), ``teu`` and the installed ``power`` (kW), and
            ``price`` for ``steel``, ``outfit`` and ``machinery`` (t).

        Examples
        --------
        >>> study = fleetopt.read_study("feeder").replace({"economics.fuel_price": 700})
        >>> heavier = study.replace(methods={"steel": lambda default: default + 100})
        >>> (heavier.evaluate().quantities["lightship"] - study.evaluate().quantities["lightship"]).round()
        array([100.])
        """
        return Study(self._source.changed(settings, rules, objective, methods))

    def evaluate(
        self, design: Mapping[str, ArrayLike] | None = None, /, *, exact: bool | None = None, **variables: ArrayLike
    ) -> Trials:
        """Any number of designs as one batch, with no search. Those that break a constraint are evaluated too.

        Parameters
        ----------
        design
            A number or an array for each variable, such as an optimum's ``design``, or a DataFrame. A variable that
            is left out has its fixed or ``start`` value. Arrays are broadcast against each other, and flattened.
        exact
            True floats every design on exact geometry, which is several hundred times slower, and False none.
            By default, the ten whose verdict is most in doubt are, if any is.
        variables
            Variables in place of those of ``design``, in metres, tonnes and knots.

        Examples
        --------
        >>> trials = fleetopt.read_study("feeder").evaluate(breadth=[22, 24, 26])
        >>> trials.to_frame()[["breadth", "displacement", "feasible"]].round()
           breadth  displacement  feasible
        0     22.0       19455.0     False
        1     24.0       21224.0     False
        2     26.0       22992.0     False
        """
        return evaluate(self._definition, self._given(design) | variables, exact)

    def examine(self, design: Mapping[str, float] | None = None, /, *, exact: bool = True, **variables: float) -> Trial:
        """One design in full, feasible or not: each constraint's value and limit, her conditions, and her ``ship``.

        Parameters
        ----------
        design
            A number for each variable. One that is left out has its fixed or ``start`` value.
        exact
            False uses the approximated hull, which is quicker, and gives no ``ship``.
        variables
            Variables in place of those of ``design``, in metres, tonnes and knots.

        Examples
        --------
        >>> trial = fleetopt.read_study("bulk-carrier").examine(length=150, breadth=30)
        >>> trial.feasible, trial.constraints["length_breadth"].value
        (False, 5.0)
        """
        return examine(self._definition, self._given(design) | variables, exact)

    def ship_files(self, design: Mapping[str, float]) -> dict[str, str | bytes]:
        """The contents of the ship's files that ``optimise --out`` writes, by name, for a design of your choice.

        As there, a design that breaks a constraint, or has no hull, has none.

        Parameters
        ----------
        design
            As for ``examine``.

        Examples
        --------
        >>> study = fleetopt.read_study("sea-river")
        >>> "ship.toml" in study.ship_files(fleetopt.optimise(study).design)
        True
        """
        trial = self.examine(design)
        return (
            design_files(self._definition, trial.evaluation, trial.ship) if trial.feasible and trial.conditions else {}
        )

    def outline(self) -> Outline:
        """The objective, the variables with their bounds, and the label and unit of every quantity.

        Examples
        --------
        >>> outline = fleetopt.read_study("bulk-carrier").outline()
        >>> outline.variables["speed"].upper, outline.quantities[outline.objective].unit
        (18.0, '£/t')
        """
        return outline_of(self._definition)

    def to_toml(self) -> str:
        """The text of a study file that holds all of ``to_dict``.

        Examples
        --------
        >>> "fuel_price = 700.0" in fleetopt.read_study("feeder", {"economics.fuel_price": 700}).to_toml()
        True
        """
        return tomli_w.dumps(self.to_dict())

    def to_dict(self) -> dict[str, Any]:
        """The study as the keys of one file, with its tables and every default written in.

        Examples
        --------
        >>> fleetopt.read_study("feeder").to_dict()["economics"]["years"]
        20
        """
        return self._definition.to_dict()

    def _given(self, design: Mapping[str, Any] | None) -> dict[str, Any]:
        """A design's deadweight follows from the rest of it, and asks for nothing."""
        follows = "deadweight" if self._definition.ship_model else None
        return {name: each for name, each in dict({} if design is None else design).items() if name != follows}

    def __repr__(self) -> str:
        study = self._definition
        objective, count = study.settings.objective[:60], len(study.settings.variables)
        return f"<Study {study.name!r}: objective {objective}, rules {study.rule_names}, {count} variables>"

    def _repr_html_(self) -> str:
        variables = self._definition.problem().variables
        return Table.from_records(repr(self)[1:-1], map(vars, variables)).to_html()


def read_study(
    source: str | Path, settings: Settings | None = None, *, methods: Mapping[str, Method] | None = None
) -> Study:
    """Read and validate a study.

    Parameters
    ----------
    source
        A study file, its folder, an example's name, or the ``result.json`` of an earlier run.
    settings
        Keys of the file to change, as ``--set`` gives them.
    methods
        Your own sub-models, as for ``Study.replace``.

    Examples
    --------
    >>> fleetopt.read_study("sea-river", {"rules": ["prs"]}).to_dict()["rules"]
    ['prs']
    """
    return Study(StudySource.read(source, settings).changed(methods=methods))


def source_of(study: Study | str | Path, settings: Settings | None) -> StudySource:
    return study._source.changed(settings) if isinstance(study, Study) else StudySource.read(study, settings)
