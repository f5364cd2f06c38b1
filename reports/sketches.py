"""A section, and a model coloured by utilisation, as pictures."""

from collections.abc import Mapping
from io import BytesIO
from math import isnan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_SIDE = 100  # of the drawing, in its own units
_STEEL = 'fill="#c9d6e3" stroke="#1f3347" stroke-width="0.6"'
_HOLE = _STEEL.replace("#c9d6e3", "white")
_MOST_EDGES = 6000


class Sketch(NamedTuple):
    """The `svg` is made of numbers alone."""

    svg: str
    caption: str


def section_sketch(sizes: Mapping[str, float]) -> Sketch | None:
    """From the role "section outline". Plating is drawn no wider than the section is high."""
    t_p, b_p, diameter, h_w, t_w, b_f, t_f = (
        1e3 * sizes[name] for name in ("t_p", "b_p", "D", "h_w", "t_w", "b_f", "t_f")
    )
    if diameter > 0 and t_p > 0:
        shapes = f'<circle cx="50" cy="50" r="45" {_STEEL}/>'
        shapes += f'<circle cx="50" cy="50" r="{max(45 - 90 * t_p / diameter, 0):.2f}" {_HOLE}/>'
        return _drawing(shapes, _SIDE, f"tube {diameter:.4g} × {t_p:.4g}")
    if not (t_p > 0 and b_p > 0) or isnan(h_w):
        return None
    if not h_w:
        return _drawing(_box(2, 4, 96, max(96 * t_p / b_p, 1.5)), 12, f"plate {b_p:.4g} × {t_p:.4g}")
    scale = 90 / max(h_w + t_p + t_f, 2 * b_f)
    plate, web, flange = (scale * size for size in (t_p, h_w, t_f))
    left = 50 - scale * (t_w if sizes["is_one_sided"] else b_f) / 2
    shapes = _box(5, 5 + flange + web, 90, plate) + _box(50 - scale * t_w / 2, 5 + flange, scale * t_w, web)
    caption = f"flange {b_f:.4g} × {t_f:.4g}\n" * (b_f > 0) + f"web {h_w:.4g} × {t_w:.4g}\nplate {b_p:.5g} × {t_p:.4g}"
    return _drawing(shapes + _box(left, 5, scale * b_f, flange) * (b_f > 0), 10 + flange + web + plate, caption)


def _box(left: float, top: float, width: float, height: float) -> str:
    return f'<rect x="{left:.2f}" y="{top:.2f}" width="{width:.2f}" height="{height:.2f}" {_STEEL}/>'


def _drawing(shapes: str, height: float, caption: str) -> Sketch:
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_SIDE} {height:.2f}">{shapes}</svg>'
    return Sketch(svg, f"{caption} mm")


def model_picture(corners: NDArray[np.float64], utilisation: NDArray[np.float64]) -> bytes:
    """A PNG from above, from below and cut open. `corners` are [element, 4, xyz]. An element with no ratio is grey."""
    from matplotlib import colormaps
    from matplotlib.collections import PolyCollection
    from matplotlib.figure import Figure

    figure = Figure((8, 9), dpi=150, layout="constrained")
    colours = colormaps["YlGnBu"].with_extremes(over="#c0281e", bad="#d8d8d8")
    centres, low, high = corners.mean(axis=1), corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    cut, every = (low[1] + high[1]) / 2, np.ones(len(corners), bool)
    views = [("From above", 0.4, every), ("From below", -0.4, every)]
    if 0 < (beyond := centres[:, 1] >= cut).sum() < len(corners):
        views.append((f"Cut open at y = {cut:.4g} m", 0.3, beyond))
    for axes, (title, tilt, shown) in zip(figure.subplots(len(views)), views, strict=True):
        eye = np.array([0.42 * np.cos(tilt), -0.907 * np.cos(tilt), np.sin(tilt)])
        right = np.cross([0, 0, 1], eye) / np.cos(tilt)
        plane = np.array([right, np.cross(eye, right)]).T
        order = np.flatnonzero(shown)[np.argsort(centres[shown] @ eye)]
        edges = "#00000050" if len(corners) < _MOST_EDGES else "face"
        faces = PolyCollection(list(corners[order] @ plane), cmap=colours, clim=(0, 1), edgecolors=edges, lw=0.2)
        faces.set_array(utilisation[order])
        axes.add_collection(faces)
        if not np.isnan(utilisation).all() and shown[worst := np.nanargmax(utilisation)]:
            axes.plot(*(centres[worst] @ plane), "o", markersize=13, markerfacecolor="none", color="#f08c00", mew=1.6)
        size = 0.06 * (high - low).max()
        origin = (corners @ plane).min(axis=(0, 1)) - [1.5 * size, 0]
        for name, tip in zip("xyz", size * plane, strict=True):
            axes.plot(*np.transpose([origin, origin + tip]), color="#1f3347", linewidth=0.8)
            axes.annotate(name, origin + 1.3 * tip, ha="center", va="center", fontsize=8, annotation_clip=False)
        axes.autoscale()
        axes.set(aspect="equal", title=title)
        axes.axis("off")
    figure.colorbar(faces, ax=figure.axes, extend="max", shrink=0.5, aspect=30, label="utilisation")
    figure.savefig(data := BytesIO(), format="png", metadata={"Software": None})
    return data.getvalue()
