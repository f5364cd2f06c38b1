"""The motions and loads of a hull in one regular wave, with hydrostatic and Froude-Krylov pressure where it is wet.

What is stepped in time is the departure from the linear motion, so the soft springs leave that motion alone.
They take up the drift, but not its acceleration: as on a real soft mooring, inertia balances the drift force.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..hydrodynamics import PanelPressures
from ..motions import Motions
from ..rigid import Array, transfer
from ..sections import Cut
from ..still_water import Afloat
from ..time_domain import Memory, RunError, simulate
from .wetted import Pose, RegularWave, WettedHull

_STEPS, _TOLERANCE = 40, 3e-3  # In a cycle; and of the linear acceleration, in each step.
_EYE = np.eye(3)


class State(NamedTuple):
    """The hull at one time. `acceleration` of its centre of gravity, `rates` of turn and `up` are in its own axes."""

    time: float
    pose: Pose
    turn: Array  # The rotation vector.
    rates: Array
    acceleration: Array
    up: Array
    radiating: Array  # The six velocities and six accelerations that make waves.


class HullInWave:
    """`motions` are the linear ones of `pressures`."""

    def __init__(
        self, afloat: Afloat, hull: WettedHull, pressures: PanelPressures, motions: Motions, wave: RegularWave
    ) -> None:
        self._afloat, self._hull, self.wave, self._gravity = afloat, hull, wave, pressures.gravity
        self._centre, self._up = afloat.centre_of_gravity, afloat.waterline.up
        # Takes the motions of the centre of gravity to those of the origin.
        self._to_origin = to_origin = transfer(pressures.origin, self._centre).T
        given, row, omega = motions.coefficients, wave.at[1], wave.frequency
        terms = *given.body(), given.added_mass[row], given.damping[row], motions.damping
        self._mass, self._restoring, self._added, self._damping, self._viscous = (
            to_origin.T @ term @ to_origin for term in terms
        )
        self._coefficients = given
        self._linear = wave.amplitude * np.linalg.solve(to_origin, motions.values[wave.at])
        radiated = to_origin.T @ pressures.radiated[:, row]
        incident = wave.linear(hull.arms[:, hull.below])
        diffracted = wave.amplitude * pressures.wave[wave.at] - hull.by_panel(incident)
        # The linear motions know only each panel's mean and slope, so the linear rest is left out here too.
        rest = incident - hull.within @ hull.by_panel(incident)
        self._rest = np.array([rest.real, rest.imag])
        self._scattered = np.vstack(
            [radiated.imag / omega, -radiated.real / omega**2, diffracted.real, -diffracted.imag]
        )
        vertical = np.outer(self._up, self._up)
        # Picks surge, sway and yaw out of six motions.
        self._drift = np.block([[_EYE - vertical, 0 * _EYE], [0 * _EYE, vertical]])
        self._still = wave.weight * np.maximum(-afloat.waterline.plane.height(hull.arms.T + self._centre), 0)
        self._at_rest = np.r_[self._gravity * self._up, 0, 0, 0]
        self._unbalance_at_rest = hull.pushes @ self._still + self._mass @ self._at_rest

    def states(self, cycles: int, ramp: float, softness: float) -> list[State]:
        """The nonlinear loads grow over `ramp` cycles. `softness` is the springs' frequency over the wave's."""
        omega, inertia = self.wave.frequency, self._mass + self._added
        period, damping = 2 * np.pi / omega, self._damping + self._viscous
        # For a unit of inertia. They are critically damped, so that the drift settles.
        springs, dampers = (softness * omega) ** 2 * self._drift, 2 * softness * omega * self._drift

        def nonlinear(time: float, x: Array, v: Array, a: Array) -> Array:
            a = a + springs @ x + dampers @ v
            state = self._state(time, x, v, a)
            if state.up @ self._up < 0:
                raise RunError(f"the hull capsizes after {time:.0f} s")
            left = self._unbalance(state, self._pressure(state))
            left = np.concatenate([state.pose.rotation @ left[:3], left[3:] @ _rotation(state.turn)[1]])
            left += inertia @ a + damping @ v + self._restoring @ x - self._viscous @ state.radiating[:6]
            return left * (1 - np.cos(np.pi * min(time / (ramp * period), 1))) / 2

        body = replace(
            self._coefficients,
            mass=self._mass,
            restoring=self._restoring,
            extra_damping=damping + inertia @ dampers,
            extra_stiffness=inertia @ springs,
        )
        # In one regular wave, the added mass and damping of its frequency stand for the memory.
        past = Memory(period / _STEPS, np.zeros((2, 6, 6)), self._added, np.zeros(0))
        radii = np.sqrt(np.diag(self._mass) / self._mass[0, 0])
        tolerance = _TOLERANCE * omega**2 * np.abs(self._linear * radii).max() / radii
        moved = simulate(body, past, np.zeros((cycles * _STEPS + 1, 6)), 0, nonlinear=nonlinear, tolerance=tolerance)
        return [self._state(t, x, v, a + springs @ x + dampers @ v) for t, x, v, a in zip(*moved, strict=True)]

    def _state(self, time: float, x: Array, v: Array, a: Array) -> State:
        """From the departures. Drift does not carry the hull out of the wave that it was put in."""
        omega = self.wave.frequency
        linear = self._linear * np.exp(1j * omega * time)
        x, v, a = linear.real + x - self._drift @ x, v - omega * linear.imag, a - omega**2 * linear.real
        rotation, jacobian = _rotation(x[3:])
        spin = _cross(v[3:])
        turning = jacobian @ a[3:] - spin @ spin @ x[3:] / 6
        own = jacobian @ v[3:], np.concatenate([a[:3] @ rotation, turning]), self._up @ rotation
        return State(time, Pose(x[:3], rotation), x[3:], *own, np.concatenate([v, a]))

    def scattered(self, state: State) -> Array:
        """The linear pressure of the diffracted and radiated waves, on each of the solver's panels."""
        phase = self.wave.frequency * state.time
        return np.concatenate([state.radiating, (np.cos(phase), np.sin(phase))]) @ self._scattered

    def incident(self, state: State, points: Array) -> Array:
        """Hydrostatic and Froude-Krylov pressure at points (n, 3) of the hull; negative above the surface."""
        return self.wave.weight * self.wave.head((points - self._centre).T, state.pose, state.time)

    def wall_factors(self, state: State) -> Array:
        """On the pressure of each of the solver's panels. A trough bares a wall, but no crest runs up it in return.

        That would take a part of the scattered waves' force away, so the wall that is still wet carries it.
        """
        return self._unscaled(state)[1]

    def _unscaled(self, state: State) -> tuple[Array, Array]:
        hull, phase = self._hull, self.wave.frequency * state.time
        sea = self.wave.weight * self.wave.head(hull.arms, state.pose, state.time)
        scattered = hull.within @ self.scattered(state) - (np.cos(phase), -np.sin(phase)) @ self._rest
        wanted = np.maximum(sea[hull.below], 0) + scattered
        sea[hull.below] += scattered
        pressure = np.maximum(sea, 0)
        return pressure, hull.wall_factors(pressure[hull.below], wanted)

    def _pressure(self, state: State) -> Array:
        pressure, factors = self._unscaled(state)
        pressure[self._hull.below] *= np.repeat(factors, 4)
        return pressure

    def _resistance(self, mass: Array, state: State) -> Array:
        """What it takes to carry and accelerate the part of the hull that has this mass matrix."""
        centripetal = (mass[:, 3:] @ state.rates).reshape(2, 3) @ _cross(state.rates).T
        return mass @ state.acceleration + mass[:, :3] @ (self._gravity * state.up) + centripetal.ravel()

    def _unbalance(self, state: State, pressure: Array) -> Array:
        return self._unbalance_at_rest - self._hull.pushes @ pressure - self._resistance(self._mass, state)

    def section(self, states: list[State], cut: Cut) -> Array:
        """The section load [time, 6] less that of still water. The masses take the roll damping, as in relief."""
        pushes, mass = self._hull.free_body(cut)
        relief, loads = mass @ np.linalg.inv(self._mass), []
        for state in states:
            pressure = self._pressure(state)
            load = pushes @ (pressure - self._still) + self._resistance(mass, state) - mass @ self._at_rest
            loads.append(load + relief @ self._unbalance(state, pressure))
        return np.array(loads) @ transfer(self._centre, cut.point).T

    def drift_force(self, states: list[State]) -> float:
        """The mean horizontal force of the last cycle."""
        mean = np.mean([one.radiating[6:] for one in states[-_STEPS:]], axis=0)
        return float(np.linalg.norm((self._drift @ (self._mass + self._added) @ mean)[:3]))

    def green_water(self, states: list[State]) -> float:
        """The greatest head of the undisturbed wave on the deck."""
        deck = self._hull.arms[:, self._hull.is_deck]
        return max(float(self.wave.head(deck, one.pose, one.time).max(initial=0)) for one in states)

    def displacement(self, state: State) -> Array:
        """Six motions of the centre of gravity, with roll and pitch as the changes in heel and trim."""
        at_rest, (forward, port, up) = self._afloat.waterline, state.up
        angles = np.arctan2(port, up) - at_rest.heel, -np.arcsin(forward) - at_rest.trim
        return np.r_[state.pose.shift, angles, state.turn[2]]


def _cross(vector: Array) -> Array:
    x, y, z = vector.tolist()
    return np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])


def _rotation(turn: Array) -> tuple[Array, Array]:
    """The matrix of a rotation vector, and that which takes its rate of change to the hull's own rates of turn."""
    angle, cross = max(float(turn @ turn) ** 0.5, 1e-4), _cross(turn)
    sine, versine, square = np.sin(angle) / angle, (1 - np.cos(angle)) / angle**2, cross @ cross
    return _EYE + sine * cross + versine * square, _EYE - versine * cross + (1 - sine) / angle**2 * square
