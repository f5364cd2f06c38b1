"""Values as users give them (text, pint quantities, arrays) to SI numbers, and back."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from ...compiler.kinds import CHOICE, NUMBER, TRUTH, VECTOR, Type
from ...compiler.runtime import NAN, Value, finite
from ...compiler.units import dimensions as d
from ...compiler.units.parsing import Unit, describe, parse_quantity, parse_unit, unit_hint, usual_unit
from ...errors import Problem, ScantleError, suggest_choice

_PINT_ROOTS = {"gram": "kg", "meter": "m", "second": "s", "radian": "rad", "kelvin": "K"}


def read_value(value: Any, kind: Type, unit: str | None = None) -> tuple[Value, Unit | None]:
    """The value in SI, and the unit that it came in. `unit` is that of a bare number."""
    expected = None if d.variables(kind.dimension or ()) else kind.dimension
    if value is None or (isinstance(value, str) and not value.strip()):
        return NAN, None
    if kind.kind in (CHOICE, TRUTH):
        return _choices(value, kind), None
    if kind.kind != NUMBER:
        raise ScantleError(Problem(f"{kind} cannot be given", hint="Give the values that it is made of."))
    if isinstance(value, str):
        is_bare = (
            unit and value.strip()[-1] in "0123456789." and not any(c.isalpha() for c in value.lower().replace("e", ""))
        )
        number, typed = parse_quantity(f"{value} {unit}" if is_bare else value, expected)
        return np.float64(number), typed
    if hasattr(value, "magnitude"):
        return _from_pint(value, expected)
    if isinstance(value, list | tuple) or (array := np.asarray(value)).dtype.kind in "OU":
        items = value if isinstance(value, list | tuple) else array.ravel().tolist()
        if any(item is value or isinstance(item, dict | set | list | tuple | np.ndarray) for item in items):
            raise ScantleError(Problem("this is not a number", hint="Give text, a pint quantity or a flat array."))
        if not all(type(item) in (int, float) for item in items):
            return _each(items, kind, unit)
    typed = parse_unit(unit or "", expected)
    return _numbers(value, typed), typed


def _each(items: Any, kind: Type, unit: str | None) -> tuple[Value, Unit | None]:
    pairs = [read_value(item, kind, unit) for item in items]
    units = [typed for _, typed in pairs if typed]
    if any(typed.dimension != units[0].dimension for typed in units) or any(np.ndim(one) for one, _ in pairs):
        raise ScantleError(Problem("its values are not all of one kind", hint="Give single values of one dimension."))
    return np.array([number for number, _ in pairs]), next(iter(units), None)


def _numbers(value: Any, unit: Unit) -> Value:
    array = np.ma.filled(value.astype(np.float64), NAN) if isinstance(value, np.ma.MaskedArray) else np.asarray(value)
    if array.dtype.kind not in "iuf":
        raise ScantleError(Problem("this is not a real number", hint="Give text, a pint quantity or an array."))
    numbers = unit.to_si(array.astype(np.float64, copy=False))
    # Results are worked out when they are read, and by then the caller may have changed its array.
    numbers = (numbers.copy() if numbers is array else numbers)[()]
    return finite(numbers) if np.isinf(numbers).any() else numbers


def _choices(value: Any, kind: Type) -> Value:
    def code(word: object) -> float:
        if word is None or word != word or not str(word).strip():
            return NAN
        if (found := kind.code(str(word).removesuffix(".0"))) is None:
            raise ScantleError(
                Problem(
                    f"'{str(word)[:80]}' is not one of the choices",
                    hint=suggest_choice(str(word), kind.choices or [[one] for one in kind.words]),
                )
            )
        return found

    words = np.asarray(value, object)
    codes = {word: code(word) for word in set(words.ravel().tolist())}
    return np.array([codes.get(word, NAN) for word in words.ravel().tolist()], np.float64).reshape(words.shape)[()]


def _pint_unit(quantity: Any) -> Unit:
    """Any registry will do. Radians are kept, though pint counts them as plain numbers."""
    zero, one = (type(quantity)(number, quantity.units).to_root_units() for number in (0.0, 1.0))
    powers = {_PINT_ROOTS.get(name, name): Fraction(n).limit_denominator(100) for name, n in one.unit_items()}
    grams = 1e-3 ** float(dict(one.unit_items()).get("gram", 0))
    if "delta" in str(quantity.units) and "K" in powers:
        powers["delta_K"] = powers.pop("K")
    # pint's year is a quarter of a day longer than ours, and 100 of them must stay 100.
    years = (365 / 365.25) ** float(dict(quantity.unit_items()).get("year", 0))
    factor = float(f"{(one.magnitude - zero.magnitude) * grams * years:.15g}")
    return Unit(f"{quantity.units:~C}".replace("**", "^"), factor, d.product(powers.items()), float(zero.magnitude))


def _from_pint(quantity: Any, expected: d.Dimension | None) -> tuple[Value, Unit]:
    unit = _pint_unit(quantity)
    if expected is not None and unit.dimension != expected:
        hint = unit_hint(expected)
        raise ScantleError(
            Problem(f"'{quantity.units}' is {describe(unit.dimension)}, not {describe(expected)}", hint=hint)
        )
    return _numbers(quantity.magnitude, unit), unit


def to_pint(value: Value, unit: Unit, make: Callable[..., object] | None = None) -> Any:
    """In `unit` where pint means the same by it, or else in SI. `make` is the Quantity class of a registry."""
    import pint

    make = make or pint.get_application_registry().Quantity  # type: ignore[no-untyped-call,unused-ignore]
    try:
        theirs = _pint_unit(make(1.0, unit.text))
        if theirs.dimension == unit.dimension and np.allclose(theirs[1::2], unit[1::2], rtol=1e-9, atol=0):
            return make(unit.from_si(value), unit.text)
    except Exception:  # pint's parser raises many kinds
        pass
    return make(value, d.format_dimension(unit.dimension).replace("delta_K", "delta_degC") if unit.dimension else "")


def format_value(value: Value, kind: Type, unit: Unit | None = None, digits: int = 6) -> str:
    """One row's value as a reader wants it."""
    if np.isnan(value).any():
        return "no value"
    if kind.kind in (CHOICE, TRUTH):
        return kind.word(value)
    unit = unit or kind.shown_unit
    numbers = [format_number(number, digits) for number in np.ravel(unit.from_si(value))]
    text = f"({', '.join(numbers)})" if kind.kind == VECTOR else numbers[0]
    return f"{text} {unit.text}".rstrip()


def format_number(number: float, digits: int = 6) -> str:
    """To so many significant digits, with an exponent only for very large and very small numbers."""
    rounded = float(f"{number:.{digits}g}") + 0.0
    return f"{rounded:.0f}" if 10**digits <= abs(rounded) < 1e10 else f"{rounded:.{digits}g}"


def shown_unit(kind: Type, solved: dict[str, d.Dimension]) -> Unit:
    dimension = kind.dimension or d.PLAIN
    return usual_unit(d.substitute(dimension, solved)) if d.variables(dimension) else kind.shown_unit
