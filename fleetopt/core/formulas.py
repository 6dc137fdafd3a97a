"""Users' formulas. They are parsed against a whitelist into sympy, and compiled to work on batches.

The text is never evaluated: only the tree built here reaches sympy, with every name replaced by a dummy.
"""

import ast
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any, Literal
from warnings import catch_warnings

import numpy as np

from fleetopt.core import limits
from fleetopt.core.errors import InputError, suggestion
from series60.arrays import Value

FUNCTIONS: dict[str, tuple[Callable[..., Any], int | None]] = {
    "abs": (np.abs, 1),
    "atan": (np.arctan, 1),
    "cos": (np.cos, 1),
    "degrees": (np.degrees, 1),
    "exp": (np.exp, 1),
    "log": (np.log, 1),
    "log10": (np.log10, 1),
    "max": (lambda *values: reduce(np.maximum, values), None),
    "min": (lambda *values: reduce(np.minimum, values), None),
    "radians": (np.radians, 1),
    "sin": (np.sin, 1),
    "sqrt": (np.sqrt, 1),
    "tan": (np.tan, 1),
    "tanh": (np.tanh, 1),
}
"""Each with its number of arguments; None is two or more."""
CONSTANTS = {"pi": math.pi}

_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
Relation = Literal["<=", ">=", "=="]
_RELATIONS: dict[type[ast.AST], Relation] = {ast.LtE: "<=", ast.Lt: "<=", ast.GtE: ">=", ast.Gt: ">=", ast.Eq: "=="}
_REFUSED = {
    ast.Attribute: "an attribute (a dot after a name)",
    ast.Subscript: "an index in [ ]",
    ast.Compare: "a comparison",
    ast.Tuple: "a comma outside a function (write decimals with a point)",
}


@dataclass(frozen=True)
class Formula:
    text: str
    names: tuple[str, ...]
    """The quantities, and the caller's own functions, that it uses."""
    _functions: Mapping[str, int] = field(repr=False, compare=False)
    _compiled: Callable[..., Value] = field(repr=False, compare=False)

    def __call__(self, known: Mapping[str, Any]) -> Value:
        """Its value: NaN or infinity where it has none, such as at a division by zero."""
        arguments = [known[name] for name in self.names]
        with np.errstate(all="ignore"):
            return self._compiled(*arguments)

    def __reduce__(self) -> tuple[Callable[..., "Formula"], tuple[Any, ...]]:
        """Compiled code does not pickle, so the text is sent and compiled again."""
        return _recompile, (self.text, self.names, self._functions)

    @cached_property
    def call(self) -> tuple[str, list["Formula"]] | None:
        """If the whole formula is a call of one of the caller's own functions: its name and its arguments."""
        match ast.parse(self.text, mode="eval").body:
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in self._functions:
                return name, [_Translator(self.names, "", self._functions).formula(each) for each in arguments]
        return None


def parse_formula(text: str, names: Collection[str], place: str, functions: Mapping[str, int] | None = None) -> Formula:
    """A formula over ``names``. ``functions`` gives the number of arguments of any further functions, which
    are passed with the quantities when it is called. ``place`` starts each message."""
    return _Translator(names, place, functions or {}).formula(_tree(text, place))


def parse_comparison(
    text: str, names: Collection[str], place: str, functions: Mapping[str, int] | None = None, equal: bool = True
) -> tuple[Formula, Relation, Formula]:
    """The two sides of ``a <= b``, ``a >= b`` or, if ``equal`` allows it, ``a == b``, and the sign between them."""
    tree = _tree(text.replace("≤", "<=").replace("≥", ">="), place)
    relation = _RELATIONS.get(type(tree.ops[0])) if isinstance(tree, ast.Compare) and len(tree.ops) == 1 else None
    if not isinstance(tree, ast.Compare) or relation is None or (relation == "==" and not equal):
        signs = "<= or >=, or one ==" if equal else "<= or >="
        raise InputError(f'{place}: a constraint needs exactly one {signs}, as in "length / breadth <= 7.5".')
    left, right = (_Translator(names, place, functions or {}).formula(side) for side in (tree.left, *tree.comparators))
    return left, relation, right


def parse_inequality(
    text: str, names: Collection[str], place: str, functions: Mapping[str, int] | None = None
) -> tuple[Formula, bool, Formula]:
    """The left side of ``a <= b`` or ``a >= b``, whether it is at most the right side, and the right side."""
    left, relation, right = parse_comparison(text, names, place, functions, equal=False)
    return left, relation == "<=", right


def _recompile(text: str, names: Collection[str], functions: Mapping[str, int]) -> Formula:
    return _Translator(names, "", functions).formula(ast.parse(text, mode="eval").body)


def _tree(text: str, place: str) -> ast.expr:
    if len(text) > limits.FORMULA_CHARACTERS:
        raise InputError(f"{place}: the formula is longer than the limit of {limits.FORMULA_CHARACTERS:,} characters.")
    if "#" in text:
        raise InputError(f'{place}: a formula cannot hold "#".')
    try:
        with catch_warnings(action="ignore"):
            return ast.parse(" ".join(text.replace("^", "**").split()), mode="eval").body
    except (SyntaxError, ValueError) as error:
        raise InputError(f'{place}: "{text[:80]}" is not a formula: {error.args[0]}.') from error
    except (RecursionError, MemoryError) as error:
        raise InputError(f"{place}: the formula nests more than {limits.FORMULA_NESTING} deep.") from error


class _Translator:
    """Operations become undefined sympy functions, so that sympy neither reorders nor expands them.

    Parts that hold no name are worked out here, in floating point, where a huge power is caught at once.
    """

    def __init__(self, names: Collection[str], place: str, functions: Mapping[str, int]) -> None:
        import sympy

        self._sympy = sympy
        self._names, self._place, self._functions = names, place, functions
        self._symbols: dict[str, Any] = {}
        self._operations: dict[str, Callable[..., Any]] = {"call": lambda function, *values: function(*values)}

    def formula(self, tree: ast.expr) -> Formula:
        expression = self._symbolic(self._translate(tree, 0))
        compiled = self._sympy.lambdify(list(self._symbols.values()), expression, [self._operations], docstring_limit=0)
        return Formula(ast.unparse(tree), tuple(self._symbols), dict(self._functions), compiled)

    def _translate(self, node: ast.expr, depth: int) -> Any:
        if depth > limits.FORMULA_NESTING:
            raise self._error(f"the formula nests more than {limits.FORMULA_NESTING} deep. Split it into parts.")
        match node:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                if not abs(value) <= limits.NUMBER_SIZE:
                    raise self._error(f"a number is larger than the limit of {limits.NUMBER_SIZE:g}.")
                return float(value)
            case ast.Name(id=name) if name in self._names:
                return self._symbol(name)
            case ast.Name(id=name) if name in CONSTANTS:
                return CONSTANTS[name]
            case ast.Name(id=name):
                raise self._error(f'"{name}" is not a known name. {suggestion(name, self._names)}')
            case ast.UnaryOp(op=operator, operand=operand) if type(operator) in _OPERATORS:
                return self._apply(node, _OPERATORS[type(operator)], [self._translate(operand, depth + 1)])
            case ast.BinOp(op=operator, left=left, right=right) if type(operator) in _OPERATORS:
                sides = [self._translate(side, depth + 1) for side in (left, right)]
                if (
                    isinstance(operator, ast.Pow)
                    and isinstance(sides[1], float)
                    and abs(sides[1]) > limits.FORMULA_POWER
                ):
                    raise self._error(f"a power of {sides[1]:g} is beyond the limit of {limits.FORMULA_POWER}.")
                return self._apply(node, _OPERATORS[type(operator)], sides)
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return self._call(node, name, arguments, depth)
        culprit = node.func if isinstance(node, ast.Call) else node
        what = _REFUSED.get(type(culprit), "anything but numbers, names, + - * / ** and the listed functions")
        raise self._error(f"a formula cannot hold {what}.")

    def _call(self, node: ast.expr, name: str, arguments: list[ast.expr], depth: int) -> Any:
        counts = {known: count for known, (_, count) in FUNCTIONS.items()} | dict(self._functions)
        if name not in counts:
            raise self._error(f'"{name}" is not a function that formulas may call. {suggestion(name, counts)}')
        if len(arguments) < 2 if counts[name] is None else len(arguments) != counts[name]:
            wanted = "2 or more" if counts[name] is None else counts[name]
            raise self._error(f"{name}() takes {wanted} argument(s), and is given {len(arguments)}.")
        values = [self._translate(argument, depth + 1) for argument in arguments]
        if name in self._functions:
            return self._sympy.Function("call")(self._symbol(name), *map(self._symbolic, values))
        return self._apply(node, FUNCTIONS[name][0], values)

    def _apply(self, node: ast.expr, operation: Callable[..., Any], values: list[Any]) -> Any:
        if all(isinstance(value, float) for value in values):
            with np.errstate(all="ignore"):
                result = float(operation(*values))
            if not math.isfinite(result):
                raise self._error(f"{ast.unparse(node)[:60]} has no finite value.")
            return result
        name = f"operation_{len(self._operations)}"
        self._operations[name] = operation
        return self._sympy.Function(name)(*map(self._symbolic, values))

    def _symbol(self, name: str) -> Any:
        return self._symbols.setdefault(name, self._sympy.Symbol(f"value_{len(self._symbols)}"))

    def _symbolic(self, value: Any) -> Any:
        return self._sympy.Float(value, 18) if isinstance(value, float) else value

    def _error(self, message: str) -> InputError:
        return InputError(f"{self._place}: {message}")
