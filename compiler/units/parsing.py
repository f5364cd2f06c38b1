"""Units as engineers spell them. pint resolves units.txt once; the cached table keeps it off the warm path."""

import re
import unicodedata
from fractions import Fraction
from functools import cache, lru_cache
from itertools import islice
from itertools import product as combinations
from pathlib import Path
from typing import Any, NamedTuple

from ... import cache as disk
from ...errors import Problem, ScantleError, suggest
from .dimensions import PLAIN, TEMPERATURE, Dimension, format_dimension, power, product

# The name and usual unit of common dimensions, for messages and for values that declare no unit.
USUAL = {
    "m": "a length",
    "m^2": "an area",
    "m^3": "a volume or section modulus",
    "m^4": "a second moment of area",
    "t": "a mass",
    "s": "a time",
    "deg": "an angle",
    "kN": "a force",
    "kN*m": "a moment",
    "kN/m": "a force per length",
    "MPa": "a stress or pressure",
    "kN/m^3": "a weight per volume",
    "kg/m^3": "a density",
    "m/s": "a speed",
    "m/s^2": "an acceleration",
    "rad/s": "a circular frequency",
    "Hz": "a frequency",
    "degC": "a temperature",
    "Cdeg": "a temperature difference",
}
# Either milli is meant or, far more likely, mega is mistyped.
_MILLI_OR_MEGA = {"mN", "mNm", "mPa", "mJ", "mW"}
# Spellings that are clear only once the dimension is known. A mass may stand for its weight.
_IN_CONTEXT = {
    "kg": ["kgf"],
    "t": ["tf"],
    "tonne": ["tf"],
    "tonnes": ["tf"],
    "mt": ["tf"],
    "te": ["tf"],
    "lt": ["Ltf"],
    "lb": ["lbf"],
    "lbs": ["lbf"],
    "tm": ["tfm"],
    "kgm": ["kgfm"],
    "g": ["standard_gravity", "gram"],
    "a": ["ampere"],
    "v": ["volt"],
    "c": ["degC"],
    "f": ["degF"],
}
_MARKS = {'"': "in", "″": "in", "”": "in", "''": "in", "'": "ft", "′": "ft", "’": "ft", "–": "-", "—": "-"}
_SIGNS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−·⋅×º", "0123456789--***°")
_TOKEN = re.compile(r"\s*(?:([A-Za-z_]+|1(?!\d)|\))(?:\s*\^\s*([-+]?\d{1,2}(?:\.\d+)?)|(-?\d))?|([(/*.-]))")
_QUANTITY = re.compile(r"\s*([-+−]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL | re.ASCII)
_LONGEST = 80


class Unit(NamedTuple):
    text: str
    factor: float
    dimension: Dimension
    offset: float = 0.0

    def to_si(self, value: Any) -> Any:
        scaled = value if self.factor == 1 else value * self.factor
        return scaled + self.offset if self.offset else scaled

    def from_si(self, value: Any) -> Any:
        shifted = value - self.offset if self.offset else value
        return shifted if self.factor == 1 else shifted / self.factor


ONE = Unit("", 1.0, PLAIN)


@cache
def _atoms() -> dict[str, Unit]:
    if (atoms := disk.load("units")) is None:
        atoms = _resolve_with_pint()
        disk.store("units", atoms)
    return atoms


def _resolve_with_pint() -> dict[str, Unit]:
    import pint

    registry: Any = pint.UnitRegistry(str(Path(__file__).with_name("units.txt")))
    atoms = {}
    for name in [name for name in registry if not name.startswith("delta_deg")]:
        zero, one = (registry.Quantity(x, registry.UnitsContainer({registry.get_name(name): 1})) for x in (0.0, 1.0))
        zero, one = zero.to_root_units(), one.to_root_units()
        dimension = product((base, Fraction(n)) for base, n in one.unit_items())
        atoms[name] = Unit(name, float(f"{one.magnitude - zero.magnitude:.16g}"), dimension, zero.magnitude)
    return atoms


def _respell(text: str) -> str:
    text = unicodedata.normalize("NFKC", _MARKS.get(text.strip(), text).translate(_SIGNS)).replace("∕", "/")
    text = text.replace("**", "^").replace("%", "percent").replace("μm", "micron").replace(" per ", "/").strip()
    text = re.sub(r"(?:°|\b[Dd]eg[. ])\s*([CFcf])\b", r"deg\1", text).replace("°", "deg")
    text = re.sub(r"\^\(([-+]?[\d.]+)\)", r"^\1", re.sub(r"\b(in|ft)\.(?=[\d^/-])", r"\1", text))
    return re.sub(r"\b(?:(sq)|cu)\.? ?(in|ft|mm|cm|m)\b", lambda m: m[2] + ("2" if m[1] else "3"), text)


def _factors(text: str) -> list[tuple[str, Fraction]]:
    """Names and their powers. A slash divides by the one factor or bracket after it."""
    spelled = _respell(text[: _LONGEST + 1])
    groups: list[tuple[int, list[tuple[str, Fraction]]]] = [(1, [])]
    sign, at = 1, 0
    while at < len(spelled) and (token := _TOKEN.match(spelled, at)):
        name, exponent, operator = token[1], Fraction(token[2] or token[3] or 1), token[4]
        if name == "1" and not spelled[token.end() :].lstrip().startswith("/") and spelled != "1":
            break  # as in '5 ft 1'
        if operator == "(":
            groups.append((sign, []))
        elif name == ")" and len(groups) > 1:
            outer, inner = groups.pop()
            groups[-1][1].extend((base, n * outer * exponent) for base, n in inner)
        elif name and name != "1":
            groups[-1][1].append((name, sign * exponent))
        sign, at = -1 if operator == "/" else 1, token.end()
    unfinished = len(groups) > 1 or spelled == "." or (spelled != "-" and spelled.endswith(("/", "*", "-")))
    if at < len(spelled) or unfinished or len(text) > _LONGEST:
        raise ScantleError(Problem(f"cannot read the unit '{text[:_LONGEST]}'", hint="Write it like kN/m^2."))
    return groups[0][1]


def _readings(name: str, lenient: bool) -> list[Unit]:
    """What a name may mean, the exact spelling first."""
    atoms = _atoms()
    names = [name] if name in atoms else []
    if name in _MILLI_OR_MEGA:
        raise ScantleError(Problem(f"'{name}' would be milli, not mega", hint=f"Write M{name[1:]} if you mean mega."))
    if lenient:
        names += [other for other in atoms if other.lower() == name.lower()] + _IN_CONTEXT.get(name.lower(), [])
    if not names:
        hint = "Write t, tf, LT or Ltf." if name.lower() in ("ton", "tons", "tonf") else suggest(name, atoms)
        raise ScantleError(
            Problem(f"unknown unit '{name}'", hint=hint or "docs/reference/language.md lists the units.")
        )
    return [atoms[other] for other in dict.fromkeys(names)]


def _combine(text: str, atoms: tuple[Unit, ...], exponents: list[Fraction]) -> Unit:
    if exponents == [1]:
        return atoms[0]._replace(text=text)
    if any(atom.dimension == TEMPERATURE for atom in atoms):
        raise ScantleError(Problem(f"'{text}' multiplies a temperature", hint="Write a difference as Cdeg or Fdeg."))
    factor = 1.0
    for atom, n in zip(atoms, exponents, strict=True):
        factor *= atom.factor ** float(n) if abs(n) <= 12 else 0
    if not 1e-100 < factor < 1e100:
        raise ScantleError(Problem(f"the powers in '{text}' are too large", hint="Check the unit."))
    return Unit(text, factor, product(*(power(atom.dimension, n) for atom, n in zip(atoms, exponents, strict=True))))


@lru_cache(maxsize=4096)
def parse_unit(text: str, expected: Dimension | None = None) -> Unit:
    """A unit from its spelling.

    Given the dimension that it must have, any letter case will do, and a mass may stand for its weight (t/m2).
    """
    text = text.strip()
    factors = [] if text in ("", "1", "-") else _factors(text)
    exponents = [n for _, n in factors]
    readings = combinations(*(_readings(name, expected is not None) for name, _ in factors))
    units = [_combine(text if factors else "", atoms, exponents) for atoms in islice(readings, 64)]
    if expected is None:
        return units[0]
    for unit in units:
        if unit.dimension == expected:
            return unit
    hint = unit_hint(expected)
    if units[0].dimension == TEMPERATURE and expected == _atoms()["Cdeg"].dimension:
        hint = "Write a difference as Cdeg or Fdeg."
    if not factors:
        raise ScantleError(Problem(f"no unit is given for {describe(expected)}", hint=hint))
    raise ScantleError(Problem(f"'{text}' is {describe(units[0].dimension)}, not {describe(expected)}", hint=hint))


def parse_open_unit(text: str) -> Unit:
    """A unit whose dimension is not known beforehand, in any letter case that leaves no doubt. KN is a force."""
    atoms, factors = _atoms(), _factors(text)
    by_fold = {name.lower(): name for name in atoms} | {"kn": "kN"}
    names = [
        name if name in atoms or name in _MILLI_OR_MEGA else by_fold.get(name.lower(), name) for name, _ in factors
    ]
    units = tuple(_readings(name, lenient=False)[0] for name in names)
    return _combine(text.strip() if factors else "", units, [n for _, n in factors])


def is_unit(text: str) -> bool:
    """Whether the text spells some unit, in any letter case."""
    try:
        return all(_readings(name, lenient=True) for name, _ in _factors(text))
    except ScantleError:
        return False


def parse_quantity(text: str, expected: Dimension | None = None) -> tuple[float, Unit]:
    """Text such as '700 mm', as its value in SI and the unit that it was typed in."""
    match = _QUANTITY.fullmatch(text.replace("\xa0", " ")) if len(text) <= 2 * _LONGEST else None
    if not match or re.match(r"[,.]|\d(?!/)", match[2]):
        raise ScantleError(Problem(f"'{text[:_LONGEST]}' is not a number", hint="Write it like 12.5 mm."))
    unit = parse_unit(match[2], expected)
    value = unit.to_si(float(match[1].replace("−", "-")))
    if abs(value) == float("inf"):
        raise ScantleError(Problem(f"'{text}' is too large", hint="Check the exponent."))
    return value, unit


def parse_any_unit(text: str) -> Dimension:
    """The dimension of an open unit such as X^2/s, in which X stands for any one dimension."""
    return product(
        *(power(_atoms()[name].dimension if name in _atoms() else ((f"?{name}", 1),), n) for name, n in _factors(text))
    )


@cache
def _usual() -> dict[Dimension, Unit]:
    return {PLAIN: ONE} | {unit.dimension: unit for unit in map(parse_unit, USUAL)}


def usual_unit(dimension: Dimension) -> Unit:
    return _usual().get(dimension) or Unit(format_dimension(dimension), 1.0, dimension)


def unit_hint(dimension: Dimension) -> str:
    """Where sizes differ widely, several units are named, so that nobody just adds the first to a bare number."""
    text = usual_unit(dimension).text
    units = {"m": "mm or m", "s": "s, h or yr"}.get(text, text)
    return f"Give it in a unit such as {units}." if dimension else "Leave the unit out."


def describe(dimension: Dimension) -> str:
    """Such as 'a length [m]'."""
    text = usual_unit(dimension).text
    return f"{USUAL.get(text, 'a quantity in')} [{text}]" if dimension else "a plain number"
