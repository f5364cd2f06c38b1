"""Pressures on a hull's wetted panels in regular waves, from Capytaine."""

from typing import Any

import numpy as np

from .geometry import TOUCHING, Panels, Plane, Waterline
from .panelling.lid import lid
from .rigid import Array, rigid_modes

# Capytaine asks for eight panel radii in a wavelength, which is about this many sides.
SIDES_IN_A_WAVE = 6.4
_LID = 1.5  # The side of its panels, over that of the hull's.


def wetted_panels(hull: Panels, *planes: Plane) -> Array:
    """The corners of all that lies below these planes. A panel that one crosses is cut along it."""
    corners = hull.corners
    for plane in planes:
        heights = np.where(np.abs(heights := plane.height(corners)) < TOUCHING, 0, heights)
        is_under = (heights < 0).any(axis=1)
        crossed = is_under & (heights > 0).any(axis=1)
        cut = [piece for one in zip(corners[crossed], heights[crossed], strict=True) for piece in _clipped(*one)]
        corners = np.concatenate([corners[is_under & ~crossed], np.reshape(cut, (-1, 4, 3))])
    areas = np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1)
    return corners[areas > 1e-6 * np.median(areas)]


def _clipped(corners: Array, heights: Array) -> list[list[Array]]:
    points = []
    for a, b, first, second in zip(corners, np.roll(corners, -1, axis=0), heights, np.roll(heights, -1), strict=True):
        points += [a] * bool(first <= 0 and (a != b).any())
        points += [a + (b - a) * first / (first - second)] if first * second < 0 else []
    return [[points[0], *[*points[at : at + 3], points[-1]][:3]] for at in range(1, len(points) - 1, 2)]


def divided(corners: Array, side: float) -> tuple[Array, Array]:
    """Smaller panels with no side longer than `side`, and the panel that each came from."""
    parts, parents = list[Array](), list[int]()
    for parent, (a, b, c, d) in enumerate(corners):
        lengths = np.linalg.norm([[b - a, c - d], [d - a, c - b]], axis=2).max(axis=1)
        u, v = np.meshgrid(*(np.linspace(0, 1, int(n) + 1) for n in np.ceil(lengths / side)), indexing="ij")
        u, v = u[..., None], v[..., None]
        grid = (1 - u) * (1 - v) * a + u * (1 - v) * b + u * v * c + (1 - u) * v * d
        parts += list(np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2).reshape(-1, 4, 3))
        parents += [parent] * (len(parts) - len(parents))
    return np.array(parts), np.array(parents)


class WaveProblem:
    """`stored` are the port side's panels if `is_half`. Each holds the mean pressure of its parts."""

    def __init__(self, stored: Array, is_half: bool, waterline: Waterline, origin: Array, side: float) -> None:
        import capytaine

        across = np.cross(waterline.up, [1, 0, 0])
        across /= np.linalg.norm(across)
        turn = np.array([np.cross(across, waterline.up), across, waterline.up])
        surface = origin - waterline.plane.height(origin) * waterline.up
        parts, parents = divided(stored, side)
        level = (parts - surface) @ turn.T
        level[..., 2] = np.minimum(level[..., 2], 0)

        def mesh_of(corners: Array) -> Any:
            part = capytaine.Mesh(corners.reshape(-1, 3), np.arange(4 * len(corners)).reshape(-1, 4))
            return capytaine.ReflectionSymmetricMesh(part, plane="xOz") if is_half else part

        mesh = mesh_of(level)
        centres = mesh.faces_centers @ turn + surface
        if len(centres) != len(parts) * (1 + is_half):
            raise RuntimeError("Capytaine has dropped some panels")
        modes = turn @ rigid_modes(centres, origin)
        # Capytaine's own lid may cover little of a box's waterplane, or none of it.
        cover = lid(level, _LID * side, is_half)
        dofs = {str(n): modes[..., n] for n in range(6)}
        self._body: Any = capytaine.FloatingBody(mesh, dofs, lid_mesh=mesh_of(cover) if len(cover) else None)
        self._parents, self._areas, self._sides = parents, Panels(parts).areas, 1 + is_half
        # At sharp bilges the direct method needs fewer panels than that of sources.
        self._solver = capytaine.BEMSolver(method="direct")

    def solve(self, omega: float, headings: Array, density: float, gravity: float, depth: float) -> tuple[Array, Array]:
        """Wave pressures [heading, panel] and radiated ones [motion, panel], as leads. Capytaine's are lags."""
        import capytaine
        from capytaine.bem.airy_waves import airy_waves_pressure

        water = {"body": self._body, "omega": omega, "rho": density, "g": gravity, "water_depth": depth}
        waves = [capytaine.DiffractionProblem(wave_direction=np.radians(one), **water) for one in headings]
        motions = [capytaine.RadiationProblem(radiating_dof=name, **water) for name in self._body.dofs]
        centres = self._body.mesh.faces_centers
        wave = [self._mean(self._pressure(one) + airy_waves_pressure(centres, one)) for one in waves]
        return np.conj(wave), np.conj([self._mean(self._pressure(one)) for one in motions])

    def _pressure(self, problem: object) -> Array:
        return self._solver.solve(problem).pressure[self._body.hull_mask]

    def _mean(self, pressures: Array) -> Array:
        forces = np.split(pressures, self._sides)[0] * self._areas
        total = np.bincount(self._parents, forces.real) + 1j * np.bincount(self._parents, forces.imag)
        return total / np.bincount(self._parents, self._areas)
