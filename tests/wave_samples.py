"""Made-up RAOs, and the DLA Guide's long-term method in plain arithmetic on a fine grid, to test against."""

from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import brentq
from scipy.special import gamma as gamma_function
from scipy.special import gammainc, ndtr

YEAR = 365 * 86400
OMEGA = np.round(np.arange(0.2, 1.801, 0.05), 2)
HEADINGS = np.arange(0, 360, 15)
FINE = np.linspace(0.2, 1.8, 6401)
ROOT = Path(__file__).parents[1]
SEA = pl.DataFrame({"Hs [m]": [2.0, 5.0, 9.0], "Tp [s]": [7.0, 10.0, 13.0], "probability": [0.7, 0.29, 0.01]})


def hump(omega, heading):
    """Lopsided, so that a wrong direction shows."""
    angle = np.radians(heading)
    return np.exp(-(((omega - 0.62) / 0.3) ** 2)) * (10 + 4 * np.sin(angle) + 3 * np.cos(angle))


def rao_table(shape=hump, unit="MPa/m", omega=OMEGA, headings=HEADINGS, name="A", phase=None):
    heading, frequency = (grid.ravel().astype(float) for grid in np.meshgrid(headings, omega))
    columns = {"heading [deg]": heading, "frequency [rad/s]": frequency}
    columns |= {f"amplitude [{unit}]": shape(frequency, heading) + 0.0 * heading}
    columns |= {} if phase is None else {"phase [deg]": np.full(len(heading), float(phase))}
    return pl.DataFrame({"response": name, **columns})


def bretschneider(w, hs, peak):
    return 5 * hs**2 * peak**4 / (16 * w**5) * np.exp(-1.25 * (peak / w) ** 4)


def jonswap(w, hs, peak, gamma, widths=(0.07, 0.09)):
    def enhanced(w):
        sigma = np.where(w <= peak, *widths)
        return bretschneider(w, hs, peak) * gamma ** np.exp(-((w - peak) ** 2) / (2 * sigma**2 * peak**2))

    if gamma <= 7:
        return enhanced(w) * (1 - 0.287 * np.log(gamma))
    wide = np.geomspace(0.05, 100, 100_000)
    return enhanced(w) * hs**2 / 16 / np.trapezoid(enhanced(wide), wide)


def ochi_hubble(w, hs, peak, shape):
    c = (4 * shape + 1) / 4
    return (c * peak**4) ** shape / gamma_function(shape) * hs**2 / w ** (4 * c) * np.exp(-c * (peak / w) ** 4) / 4


def gaussian(w, hs, peak, delta):
    width = 2 * np.pi * delta
    return (hs / 4) ** 2 / (width * np.sqrt(2 * np.pi)) * np.exp(-((w - peak) ** 2) / (2 * width**2))


def moments(density, mean, n):
    """Of `hump`, of order 0, 2 and 4."""
    offset = np.radians((HEADINGS - mean + 180) % 360 - 180)
    weights = np.where(abs(offset) < np.pi / 2 - 1e-9, abs(np.cos(offset)) ** n, 0) if n else 1.0 * (offset == 0)
    squared = np.interp(FINE, OMEGA, weights @ hump(OMEGA, HEADINGS[:, None]) ** 2 / weights.sum())
    return np.array([np.trapezoid(FINE**order * squared * density, FINE) for order in (0, 2, 4)])


def cells(spectrum=bretschneider, n=2, rosette=None, **parameters):
    """The probability and the moments of each sea state of SEA at each mean heading."""
    rosette = rosette or dict.fromkeys(HEADINGS, 1 / len(HEADINGS))
    densities = [(spectrum(FINE, hs, 2 * np.pi / tp, **parameters), p) for hs, tp, p in SEA.rows()]
    return [(p * share, moments(density, mean, n)) for density, p in densities for mean, share in rosette.items()]


def extreme(cells, period=100 * YEAR, probability=None, law="rayleigh"):
    p, (m0, m2, m4) = np.array([p for p, _ in cells]), np.array([m for _, m in cells]).T
    eps = np.sqrt(1 - m2**2 / (m0 * m4))
    r = np.sqrt(1 - eps**2)
    rates = p * (1 + r) / r / (4 * np.pi) * np.sqrt(m2 / m0)

    def exceeded(x):
        z = x / np.sqrt(m0)
        rayleigh, last = np.exp(-(z**2) / 2), 1 - ndtr(-r / eps * z)
        inner = -(1 - r) / 2 + ndtr(z / eps)
        chance = {
            "rayleigh": rayleigh,
            "wide-band": 1 - 2 / (1 + r) * (inner - r * rayleigh * last),
            "printed": (1 - 2 / (1 + r) * (inner - r * rayleigh)) * last,
        }[law]
        return rates @ chance - (probability * rates.sum() if probability else 1 / period)

    return brentq(exceeded, 0, 12 * np.sqrt(m0.max()))


def damage(cells, life=20 * YEAR, factor=1.0, a=1.52e12, c=4.33e15):
    """On lines of slope 3 and 5; by default those of ABS class D in air."""
    total = 0
    for p, (m0, m2, _) in cells:
        scale = factor * np.sqrt(8 * m0)
        knee = c / a / scale**2
        high = scale**3 / a * gamma_function(2.5) * (1 - gammainc(2.5, knee))
        low = scale**5 / c * gamma_function(3.5) * gammainc(3.5, knee)
        total += p * life * np.sqrt(m2 / m0) / (2 * np.pi) * (high + low)
    return total


def overlay(folder, rule, old, new):
    text = (ROOT / "rulebooks" / rule).read_text()
    assert old in text
    (folder / rule).parent.mkdir(parents=True, exist_ok=True)
    (folder / rule).write_text(text.replace(old, new))
    return folder
