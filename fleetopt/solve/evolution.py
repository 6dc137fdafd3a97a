"""Evolutionary searches with pymoo. Each generation is one batch call of the model."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.config import Config
from pymoo.core.problem import Problem as PymooProblem

from fleetopt.core.progress import Progress
from fleetopt.solve.problem import FEASIBILITY, UNDEFINED, Problem, Sense
from series60.arrays import Array, Value, vector

POPULATION = 100
GENERATIONS = 150

# pymoo would print this to standard output, where only the result may go.
Config.warnings["not_compiled"] = False


class _Batch(PymooProblem):  # type: ignore[misc]
    """The problem's free variables, with its constraints summed into one violation."""

    def __init__(self, problem: Problem, objectives: Sequence[tuple[str, Sense]]) -> None:
        self.problem, self.objectives, self.free = problem, objectives, problem.upper > problem.lower
        bounds = {"xl": problem.lower[self.free], "xu": problem.upper[self.free]}
        super().__init__(n_var=int(self.free.sum()), n_obj=len(objectives), n_ieq_constr=1, **bounds)

    def points(self, free_values: Array) -> Array:
        points = np.tile(self.problem.lower, (len(free_values), 1))
        points[:, self.free] = free_values
        return points

    def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        evaluation = self.problem.evaluate(self.points(x))
        margins = self.problem.scores_of(evaluation, len(x))[1] + self.problem.correction
        values = losses(evaluation.quantities, self.objectives, len(x))
        undefined = ~np.isfinite(values).all(axis=1)
        out["F"] = np.where(np.expand_dims(undefined, 1), 0.0, values)
        out["G"] = np.maximum(-margins - FEASIBILITY, 0.0).sum(axis=1) + UNDEFINED * undefined


def losses(quantities: Mapping[str, Value], objectives: Sequence[tuple[str, Sense]], size: int) -> Array:
    """A column for each objective, turned so that less is better."""
    with np.errstate(all="ignore"):
        return np.column_stack(
            [vector(quantities[name], size) * (1 if sense == "min" else -1) for name, sense in objectives]
        )


def evolve(problem: Problem, seed: int) -> Iterator[Array]:
    """Differential evolution. After each generation it yields the population, best first, feasible or not."""
    batch = _Batch(problem, [(problem.objective, problem.sense)])
    for population in _generations(DE(pop_size=POPULATION, variant="DE/rand/1/bin", CR=0.9, F=0.6), batch, seed):
        loss, violation, free_values = population.get("F", "G", "X")
        yield batch.points(free_values[np.lexsort([loss[:, 0], violation[:, 0]])])


def evolve_front(problem: Problem, objectives: Sequence[tuple[str, Sense]], first: Array, seed: int) -> Iterator[Array]:
    """NSGA-II from a first population. After each generation it yields the feasible, undominated points."""
    batch = _Batch(problem, objectives)
    # SLSQP can end a rounding error outside a bound, and crossover would make NaN of that.
    algorithm = NSGA2(pop_size=POPULATION, sampling=np.clip(first, problem.lower, problem.upper)[:, batch.free])
    for population in _generations(algorithm, batch, seed, GENERATIONS // 3):
        rank, violation, free_values = population.get("rank", "G", "X")
        yield batch.points(free_values[(violation[:, 0] <= 0) & (rank == 0)])


def _generations(algorithm: Any, batch: _Batch, seed: int, count: int = GENERATIONS) -> Iterator[Any]:
    progress = Progress("Evolution")
    algorithm.setup(batch, termination=("n_gen", count), seed=seed)
    while algorithm.has_next():
        progress.update(f"generation {algorithm.n_gen} of {count}")
        algorithm.next()
        yield algorithm.pop
