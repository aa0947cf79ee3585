"""4nec2's arithmetic, and how a line is parted into fields."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpl_necpol as necpol
from mpl_necpol.solvers.decks import Deck
from mpl_necpol.solvers.decks.expressions import ExpressionError, evaluate
from mpl_necpol.solvers.decks.parsing import parse


def fields(*lines):
    (structure,) = parse(Deck("a.nec", list(lines))).structures
    return (structure.geometry + structure.controls)[-1].numbers


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1+2*3-4/8", 6.5),
        ("8-3-2", 3),
        ("8/4/2", 1),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2^-1", 0.5),
        ("3*-A", -6),
        ("1-2*a+1", -2),
        ("(1+a)*(1-a)", -3),
        ("1.e-3+1D-3+.5", 0.502),
        ("SIN(30)+cos(60)+tan(45)", 2),
        ("atn(1)", 45),
        ("sqr(16)*log(exp(2))*log10(1000)", 24),
        ("fix(-2.7)*10+int(-2.7)", -23),
        ("abs(-2)*sgn(-3)+mod(7,4)", 1),
        ("pi", math.pi),
        ("33ft", 10.0584),
        ("1/2in/ft", 1 / 24),
        ("12 m", 12),
        ("2mm^2", 2e-6),
        ("7.0pF*1uH", 7e-18),
        # Half the diameters in a table of wire gauges.
        ("#12", 0.0010263),
        ("#0000", 0.005842),
        ("#36/ft", 0.0025 / 12),
    ],
)
def test_expression_has_its_value(text, value):
    assert evaluate(text, {"a": 2}) == pytest.approx(value, rel=5e-5, abs=0)


def test_decks_own_symbol_wins_over_a_unit():
    assert evaluate("2mm+m+pi", {"mm": 5, "m": 3, "pi": 4}) == 17


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("(" * 3000 + "1" + ")" * 3000, "nested past the limit"),
        ("-" * 3000 + "1", "nested past the limit"),
        ("2^" * 3000 + "1", "nested past the limit"),
        ("9^9^9^9", "too large"),
        ("1e308*10", "too large"),
        ("1e999", "too large"),
        ("1/(2-2)", "divides by zero"),
        ("sqr(-1)", "sqr of -1, which has no value"),
        ("(-8)^.5", "has no value"),
        ("height", "'height', which no SY card"),
        ("m", "'m', which no SY card"),
        ("__import__(1)", "calls '__import__'"),
        ("1<2", "'<' where it makes no sense"),
        ("(1", "ends too soon"),
        ("1+" * 6000 + "1", "limit of 10,000 characters"),
    ],
    ids=lambda text: text[:12],
)
def test_bad_expression_is_refused_with_its_line(text, words):
    with pytest.raises(necpol.SolverError, match=rf"a\.nec, line 2: .*{words}"):
        fields("CE", f"SY x={text}")


@given(st.lists(st.sampled_from([*"0129.+-*/^(),#e a", "sqr(", "mod(", "ft", "log("])))
def test_any_text_has_a_finite_value_or_a_cause(pieces):
    try:
        value = evaluate("".join(pieces), {"a": 2})
    except ExpressionError:
        return
    assert math.isfinite(value)


@pytest.mark.parametrize(
    ("card", "numbers"),
    [
        ("EX 0,7,2,,0,0.,1.414", (0, 7, 2, 0, 0, 1.414)),
        ("ex0\t7 2 0 1 ! 50 ohms", (0, 7, 2, 0, 1)),
        ("EX 0 7 2 0 1 # 50 ohms", (0, 7, 2, 0, 1)),
        ("EX 0 7 2 0 1 ’ 50 ohms", (0, 7, 2, 0, 1)),
        ("EX 0 7\xa02 0 −1 –2", (0, 7, 2, 0, -1, -2)),
        ("EX 0 7.0 a*5.1 0 0 -68", (0, 7, 10, 0, 0, -68)),
        ("EX 0 7 2 0 a + b b- 2*a", (0, 7, 2, 0, 5, -1)),
        ("EX 0 7 2 0 ( a + b ) /5 mod(7, b) sqr (4)", (0, 7, 2, 0, 1, 1, 2)),
        ("EX 0 7 2 0 -50 ft 60.7 uh", (0, 7, 2, 0, -15.24, 60.7e-6)),
        ("GS 0 0 ft", (0, 0, 0.3048)),
        ("GS 0 0 .3048 ft", (0, 0, 0.3048)),
    ],
)
def test_line_is_parted_into_its_fields(card, numbers):
    assert fields("SY a=2, b = a+1 ' two, and three", card) == pytest.approx(numbers)


@pytest.mark.parametrize(
    "remark", ["in metres", "- thin wire", "(driven)", "; wire", "// wire 1", "#wire"]
)
def test_words_after_a_whole_card_are_a_remark(remark):
    assert fields(f"GS 0 0 .5 {remark}") == (0, 0, 0.5)


def test_words_in_the_place_of_a_field_are_remarked_or_refused():
    with pytest.warns(necpol.NecPolWarning, match="taken for a remark"):
        assert fields("FR 0 1 0 0 14.2 MHz") == (0, 1, 0, 0, 14.2)
    for lines in (
        ["FR 0 1 0 0 f"],
        ["SY a=1", "LD 0 1 1 1 0 f"],
        ["SY a=1", "GS 0 0 a + f"],
    ):
        with pytest.raises(necpol.SolverError, match="'f', which no SY card"):
            fields(*lines)


def test_symbols_are_defined_in_the_decks_order():
    lines = ["SY a=1, b=a*2", "GS 0 0 b", "sy A=a+b c=mod(a,2),", "GS 0 0 a*10+c"]
    assert (fields(*lines[:2]), fields(*lines)) == ((0, 0, 2), (0, 0, 31))
