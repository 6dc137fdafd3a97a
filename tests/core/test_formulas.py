import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fleetopt import InputError
from fleetopt.core.formulas import parse_formula, parse_inequality

KNOWN = {"x": 3.0, "y": 0.5, "E": 2.0, "gamma": 7.0, "длина": 4.0}


def value(text):
    return parse_formula(text, KNOWN, "here")(KNOWN)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * x ^ 2", 19),
        ("-x ** 2", -9),
        ("2 ^ x ^ 2", 512),
        ("x - y - 1", 1.5),
        ("x / y / 2", 3),
        ("1 / 2", 0.5),
        ("0.1 + 0.2 * x", 0.1 + 0.2 * 3),
        ("max(y, x, 1) + min(x, y)", 3.5),
        ("degrees(atan(tan(radians(30 * y))))", pytest.approx(15, rel=1e-15)),
        ("log(exp(x)) + log10(1000) + sqrt(abs(-x * x))", pytest.approx(9, rel=1e-15)),
        ("sin(pi * y) + cos(0) + tanh(0)", 2),
        ("E * gamma\n  * длина", 56),
    ],
)
def test_a_formula_has_its_usual_value(text, expected):
    assert value(text) == expected


def test_a_formula_works_on_batches_and_gives_nan_or_infinity_where_it_has_no_value():
    found = parse_formula("sqrt(x) / x + 1 / (x - 1)", ["x"], "")({"x": np.array([4.0, 1.0, -1.0])})
    np.testing.assert_array_equal(found, [0.5 + 1 / 3, np.inf, np.nan])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gama * 2", 'Did you mean "gamma"'),
        ("sqr(x)", 'Did you mean "sqrt"'),
        ("open('file')", "not a function that formulas may call"),
        ("x.real", "an attribute"),
        ("x[0]", "an index"),
        ("x > 1", "a comparison"),
        ("1,5 * x", "decimals with a point"),
        ("sqrt(x, y)", "takes 1 argument"),
        ("max(x)", "takes 2 or more"),
        ("max(x, key=y)", "cannot hold"),
        ("lambda: 1", "cannot hold"),
        ("'text'", "cannot hold"),
        ("True", "cannot hold"),
        ("2j", "cannot hold"),
        ("x # + y", 'cannot hold "#"'),
        ("2 x", "is not a formula"),
        ("", "is not a formula"),
        ("x + 1 / 0", "no finite value"),
        ("1e999", "larger than the limit"),
        ("9 ** 9 ** 9", "beyond the limit"),
        ("x + " * 600 + "x", "longer than the limit"),
        ("-" * 1500 + "x", "nests more than"),
        ("abs(" * 70 + "x" + ")" * 70, "nests more than"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_not_arithmetic_is_refused_with_its_place(text, message):
    with pytest.raises(InputError, match=f"^here: .*{message}"):
        value(text)


def test_an_inequality_gives_its_sides_and_its_sense():
    left, at_most, right = parse_inequality("x / y ≤ 7.5", KNOWN, "")
    assert (left(KNOWN), at_most, right(KNOWN), left.names) == (6, True, 7.5, ("x", "y"))
    assert parse_inequality("x > y", KNOWN, "")[1] is False


@pytest.mark.parametrize("text", ["x", "x == y", "1 <= x <= 2"])
def test_an_inequality_has_exactly_one_comparison(text):
    with pytest.raises(InputError, match="exactly one"):
        parse_inequality(text, KNOWN, "")


def test_a_formula_with_the_callers_functions_pickles_and_shows_its_call():
    formula = parse_formula("twice(x + twice(1))", KNOWN, "", {"twice": 1})
    copy, known = pickle.loads(pickle.dumps(formula)), KNOWN | {"twice": lambda each: 2 * each}
    assert (copy, repr(copy), copy(known)) == (formula, repr(formula), 10)
    name, (argument,) = copy.call
    assert (name, argument(known)) == ("twice", 5)
    assert parse_formula("twice(x) + twice(y)", KNOWN, "", {"twice": 1}).call is None


def joined(parts):
    """Formulas with their values, worked out in plain Python."""
    operations = {
        "({} + {})": lambda a, b: a + b,
        "({} - {})": lambda a, b: a - b,
        "({} * -{})": lambda a, b: a * -b,
        "({} / (1 + abs({})))": lambda a, b: a / (1 + abs(b)),
        "max({}, {})": max,
    }
    return st.builds(
        lambda form, a, b: (form.format(a[0], b[0]), operations[form](a[1], b[1])),
        st.sampled_from(list(operations)),
        parts,
        parts,
    )


LEAVES = st.sampled_from(list(KNOWN.items())) | st.floats(0, 1e3, allow_subnormal=False).map(lambda n: (repr(n), n))


@settings(max_examples=200)
@given(st.recursive(LEAVES, joined, max_leaves=12))
def test_any_formula_has_exactly_the_value_that_python_gives(case):
    assert value(case[0]) == case[1]


TOKENS = [*"xy()(),.+-*/^<=[]'\\:01 9", "**", "max(", "sqrt(", "1e308", "if", "\0", "\ud800", "pi"]


@settings(max_examples=1000)
@given(st.lists(st.sampled_from(TOKENS), max_size=9).map("".join) | st.text(max_size=12))
def test_any_text_ends_in_a_number_or_a_clear_error(text):
    try:
        outcome = value(text)
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith("here: ") if isinstance(outcome, str) else isinstance(outcome, float)
