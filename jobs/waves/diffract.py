"""Floats each loading condition, and writes its panel pressures. A run that is stopped goes on where it was."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from hashlib import sha256
from importlib.util import find_spec
from itertools import count
from pathlib import Path

import numpy as np

from ...analysis.hull.diffraction import SIDES_IN_A_WAVE, WaveProblem, divided, wetted_panels
from ...analysis.hull.geometry import Plane
from ...analysis.hull.panelling.joining import joined
from ...analysis.hull.rigid import Array
from ...analysis.hull.still_water import Afloat
from ...errors import Problem, ScantleError
from ...files import replacing
from ...readers.hydro.pressures import FORMAT, VERSION
from ...readers.project.dla.diffraction import Diffraction, read_diffraction
from ...readers.project.settings import Settings
from ...readers.rao.options import STANDARD_GRAVITY

_PANELS_ALONG, _FINER = 32, 1.6  # Short waves may take that many times the panels.
_BYTES = 50, 130  # For each pair of panels, on a whole hull and on a half.
_CENTRE_PLANE = Plane(np.array([0.0, -1, 0]), 0.0)


def diffract(project: Path, again: bool, progress: Callable[[int, int], None]) -> Iterator[str]:
    """Tells of each condition as it goes."""
    study = read_diffraction(Settings.read(project))
    if find_spec("capytaine") is None:
        raise ScantleError(Problem("needs Capytaine", hint='Run: pip install "scantle[capytaine]".'))
    solved, total = count(1), len(study.conditions) * len(study.frequencies)
    yield from study.floating.notes
    for name, path in study.conditions:
        afloat = study.floating.afloat(name)
        yield f"{name}: draft {afloat.waterline.draft_at(afloat.centre_of_gravity[0]):.2f} m."
        for line in _condition(study, afloat, path, again, lambda: progress(next(solved), total)):
            yield f"  {line}"


def _is_symmetric(afloat: Afloat) -> bool:
    from scipy.spatial import KDTree

    centres = afloat.hull.centres
    gaps = KDTree(centres).query(centres * [1, -1, 1])[0]
    return bool(abs(afloat.waterline.heel) < 1e-6 and gaps.max() < 1e-4 * np.ptp(centres, axis=0).max())


def _condition(
    study: Diffraction, afloat: Afloat, path: Path, again: bool, progress: Callable[[], None]
) -> Iterator[str]:
    is_half = _is_symmetric(afloat)
    waterline = afloat.waterline._replace(heel=0.0) if is_half else afloat.waterline
    origin = afloat.centre_of_gravity * [1, not is_half, 1]
    wetted = wetted_panels(afloat.hull, waterline.plane, *[_CENTRE_PLANE] * is_half)
    longest = study.panel_size or float(np.ptp(wetted, axis=(0, 1)).max()) / _PANELS_ALONG
    fewer = joined(wetted, study.most_panels, longest)
    stored = divided(fewer, longest)[0]
    head = {"corners": stored, "symmetric": is_half, "waterline": waterline, "origin": origin}
    head |= {"frequencies": study.frequencies, "headings": study.headings, "density": afloat.density}
    head |= {"gravity": STANDARD_GRAVITY, "depth": study.depth}
    mark = sha256(b"".join(np.round(np.asarray(one, float), 6).tobytes() for one in head.values())).hexdigest()
    if path.exists() and not again:
        with suppress(Exception), np.load(path) as archive:  # any file that is not one of ours
            if "made_from" in archive:
                if str(archive["made_from"]) == mark:
                    yield f"{path.name} is up to date."
                    return
                again = True
        if not again:
            yield f"{path.name} was made in another way, and is kept; --again replaces it."
            return
    wanted = 2 * np.pi * STANDARD_GRAVITY / study.frequencies**2 / SIDES_IN_A_WAVE
    # Each mesh is used for many frequencies, so its side goes down in steps.
    parts = 1
    while (
        longest / parts > wanted.min() and len(divided(stored, longest / (parts + 1))[0]) < _FINER * study.most_panels
    ):
        parts += 1
    sides = longest / np.minimum(np.ceil(longest / wanted), parts)
    told = f"{len(stored):,} panels{' on each side' * is_half}"
    told += f", from {len(wetted):,} of the mesh" * (len(fewer) < len(wetted))
    memory = _BYTES[is_half] * len(divided(stored, sides.min())[0]) ** 2 / 1e9
    yield f"{told}." + f" They need about {memory:.0f} GB." * (memory > 1)
    problem = lru_cache(1)(lambda side: WaveProblem(stored, is_half, waterline, origin, side))
    partial, solved = path.with_name(f"{path.name}.{mark[:12]}.partial"), []
    for at, (omega, side) in enumerate(zip(study.frequencies, sides, strict=True)):
        if not (step := partial / f"{at}.npz").exists():
            wave, radiated = problem(side).solve(omega, study.headings, afloat.density, STANDARD_GRAVITY, study.depth)
            _save(step, wave=wave, radiated=radiated)
        with np.load(step) as archive:
            solved.append((archive["wave"], archive["radiated"]))
        progress()
    wave, radiated = (np.stack(values, axis=1).astype(np.complex64) for values in zip(*solved, strict=True))
    _save(path, format=FORMAT, version=VERSION, made_from=mark, wave=wave, radiated=radiated, **head)
    shutil.rmtree(partial)
    coarse = study.frequencies[sides > wanted * 1.001]
    yield f"Wrote {path.name}." + (
        f" The mesh is coarse for waves from {coarse[0]:.2f} rad/s up." if len(coarse) else ""
    )


def _save(path: Path, **arrays: Array | object) -> None:
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, **{name: np.asarray(one) for name, one in arrays.items()})
