from typing import Any, TypeAlias

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]
_Climate: TypeAlias = tuple[_Array, ...]

WIDEST: int

def instruction_sets() -> tuple[str, ...]: ...
def moments(instruction_set: str, amplitude: _Array, climate: _Climate, out: _Array, /) -> None: ...
def extremes(
    instruction_set: str,
    amplitude: _Array,
    climate: _Climate,
    peaks: int,
    relative: bool,
    target: _Array,
    value: _Array,
    rate: _Array,
    by_state: _Array | None,
    by_mean: _Array | None,
    /,
) -> None: ...
def spectral_damage(
    instruction_set: str,
    amplitude: _Array,
    climate: _Climate,
    curve: _Array,
    factor: _Array,
    out: _Array,
    by_state: _Array | None,
    by_mean: _Array | None,
    /,
) -> None: ...
def weibull_damage(curve: _Array, scale: _Array, shape: _Array, out: _Array, /) -> None: ...
def miner(instruction_set: str, curve: _Array, ranges: _Array, cycles: _Array, out: _Array, /) -> None: ...
def rainflow(
    instruction_set: str, signal: _Array, curve: _Array | None, residue: _Array, ranges: _Array | None, /
) -> tuple[int, int, float]: ...
