"""pymoo's test problems as studies: their own code is run on symbols, which write down the formulas."""

import numpy as np
from pymoo.problems import get_problem

import fleetopt


class Symbol:
    def __init__(self, text, parts):
        """A long formula is given a name among the ``parts``."""
        self.parts = parts
        self.text = text if len(text) < 300 else parts.setdefault(text, f"part{len(parts)}")


def _text(value):
    return value.text if isinstance(value, Symbol) else f"({float(value)!r})"


def _operator(sign, swapped):
    def apply(self, other):
        if isinstance(other, np.ndarray):
            return NotImplemented
        return Symbol("(" + sign.join(map(_text, (other, self) if swapped else (self, other))) + ")", self.parts)

    return apply


for _name, _sign in {"add": "+", "sub": "-", "mul": "*", "truediv": "/", "pow": "**"}.items():
    setattr(Symbol, f"__{_name}__", _operator(_sign, False))
    setattr(Symbol, f"__r{_name}__", _operator(_sign, True))
for _name, _form in {"__neg__": "-", "__abs__": "abs", **{n: n for n in ("sin", "cos", "exp", "log", "sqrt")}}.items():
    setattr(Symbol, _name, lambda self, form=_form: Symbol(f"({form}({self.text}))", self.parts))


def standard_study(name, **options):
    """The study, and pymoo's problem to judge its answer by."""
    problem, out, parts = get_problem(name, **options), {}, {}
    names = [f"x{index}" for index in range(problem.n_var)]
    if name == "g12":  # Its code compares numbers. The nearest of 729 centres is the nearest along each axis.
        nearest = "+".join(f"min({','.join(f'({x} - {at})^2' for at in range(1, 10))})" for x in names)
        out["F"] = [Symbol(f"({'+'.join(f'({x} - 5)^2' for x in names)}) / 100 - 1", parts)]
        out["G"] = [Symbol(f"{nearest} - 0.0625", parts)]
    else:
        problem._evaluate(np.array([[Symbol(each, parts) for each in names]]), out)
    found = {key: [_text(each) for each in np.ravel(out.get(key, []))] for key in "FGH"}
    document = {
        "model": "formulas",
        "objective": "min:f0",
        "variables": {n: {"min": float(a), "max": float(b)} for n, a, b in zip(names, *problem.bounds(), strict=True)},
        "formulas": {f"f{index}": text for index, text in enumerate(found["F"])} | {v: k for k, v in parts.items()},
        "constraints": [f"{text} <= 0" for text in found["G"]] + [f"{text} == 0" for text in found["H"]],
    }
    return fleetopt.Study.from_dict(document), problem
