"""A hull from any of its files, with its hydrostatics at a waterline; and a project's loads in still water."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...analysis.hull.geometry import TOUCHING, Panels, Waterline
from ...analysis.hull.sections import girder_loads, stations
from ...compiler.units.parsing import parse_quantity, parse_unit
from ...errors import Problem, ScantleError
from ...readers.hydro import read_panels
from ...readers.hydro.hull_meshes import SUFFIXES, TURNED, read_hull_mesh
from ...readers.project.dla.diffraction import read_floating
from ...readers.project.settings import Settings
from ...readers.rao.options import STANDARD_GRAVITY

_MOST_LEAK = 5e-3
UNITS = {
    "volume": "m^3",
    "waterplane_area": "m^2",
    "wetted_area": "m^2",
    "draft": "m",
    "waterline_length": "m",
    "waterline_breadth": "m",
    "centre_of_buoyancy": "m",
    "centre_of_flotation": "m",
    "transverse_metacentric_radius": "m",
    "longitudinal_metacentric_radius": "m",
}
STILL_UNITS = {
    "displacement": "t",
    "aft_draft": "m",
    "forward_draft": "m",
    "trim": "deg",
    "heel": "deg",
    "gmt": "m",
    "gml": "m",
    "hogging": "MN*m",
    "hogging_x": "m",
    "sagging": "MN*m",
    "sagging_x": "m",
    "shear": "MN",
    "shear_x": "m",
}
ALONG_UNITS = {"x": "m", "vertical_shear": "MN", "vertical_bending": "MN*m"}


def hydrostatics(path: Path, length_unit: str | None, waterline: str) -> tuple[dict[str, object], list[str]]:
    """In the mesh's own axes, and the units of UNITS."""
    metre = parse_unit("m").dimension
    plane, notes = Waterline(parse_quantity(waterline, metre)[0]).plane, list[str]()
    if path.suffix.lower() not in SUFFIXES:
        hull = read_panels(path)
    elif length_unit is None:
        raise ScantleError(Problem("does not state its unit of length", str(path), "Give --length-unit, such as m."))
    else:
        hull, notes = read_hull_mesh(path, parse_unit(length_unit, metre))
    low, high = hull.bounds
    if not low[2] < plane.offset <= high[2] + TOUCHING:
        message = f"reaches from z = {low[2]:g} to {high[2]:g} m, so the waterline does not cut it"
        raise ScantleError(Problem(message, str(path), "Give the waterline as a height of the mesh."))
    # A lid or a deck in the waterplane is no part of the wetted surface, and a flat bottom never lies there.
    corners = hull.corners[np.abs(plane.height(hull.corners)).max(axis=1) > TOUCHING]
    if Panels(corners).surface.below(plane).solid(plane).volume < 0:
        corners = corners[:, ::-1]
        notes.append(TURNED)
    wetted = Panels(corners).surface.below(plane)
    if wetted.leak(plane) > _MOST_LEAK:
        hint = "Look for holes, for panels that face the other way, and for a half with no mark of symmetry."
        raise ScantleError(Problem("is not closed below this waterline", str(path), " ".join([hint, *notes])))
    solid, opening = wetted.solid(plane), wetted.opening(plane)
    points = wetted.triangles.reshape(-1, 3)
    extent = np.ptp(points[np.abs(plane.height(points)) <= TOUCHING], axis=0) if opening.area else np.zeros(3)
    values = (
        *(solid.volume, opening.area, np.linalg.norm(wetted.vectors, axis=1).sum(), plane.offset - low[2], *extent[:2]),
        *(solid.centre, opening.centre, *(opening.moments[axis, axis] / solid.volume for axis in (1, 0))),
    )
    return _named(UNITS, values), notes


def still_water(project: Path) -> tuple[list[dict[str, Any]], list[str]]:
    """Each loading condition afloat, in the units of STILL_UNITS; and notes. Its curves are under `along`."""
    floating = read_floating(Settings.read(project))
    ends, conditions = [float(end[0]) for end in floating.hull.bounds], []
    for name in floating.loadings:
        afloat = floating.afloat(name)
        water, places = afloat.waterline, stations(afloat.hull, afloat.loading)
        shear, bending = (curve / 1e6 for curve in girder_loads(afloat, STANDARD_GRAVITY, places))
        values = [afloat.displacement / 1e3, *map(water.draft_at, ends), *np.degrees([water.trim, water.heel])]
        values += [afloat.gm_transverse(), afloat.gm_longitudinal()]
        for curve, at in ((bending, bending.argmax()), (bending, bending.argmin()), (shear, np.abs(shear).argmax())):
            values += [curve[at], places[at]]
        along = _named(ALONG_UNITS, (places, shear, bending))
        conditions.append({"condition": name, **_named(STILL_UNITS, values), "along": along})
    water_note = f"The water's density is {floating.density:g} kg/m³. Drafts are above z = 0, at the hull's ends."
    return conditions, [*floating.notes, water_note]


def _named(names: Iterable[str], values: Iterable[ArrayLike]) -> dict[str, Any]:
    return {name: (np.asarray(value, float).round(6) + 0.0).tolist() for name, value in zip(names, values, strict=True)}
