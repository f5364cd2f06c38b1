"""The base of the syntax tree. Nodes are never changed, and compare by meaning: their places do not count."""

from dataclasses import dataclass, field
from typing import Any, dataclass_transform

from .source import NOWHERE, Span


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
class _Fields:
    """Makes each subclass a dataclass. Generating all of a frozen one's methods would slow every start."""

    __slots__ = ("__dict__", "_hash")

    def __init_subclass__(cls) -> None:
        cls.__doc__ = cls.__doc__ or cls.__name__  # or dataclass works out a signature for it
        dataclass(eq=False, repr=False)(cls)

    def _parts(self) -> dict[str, Any]:
        return {name: part for name, part in vars(self).items() if name != "at"}

    def __eq__(self, other: Any) -> bool:
        return other is self or (type(other) is type(self) and self._parts() == other._parts())

    def __hash__(self) -> int:
        if not hasattr(self, "_hash"):
            object.__setattr__(self, "_hash", hash(tuple(self._parts().values())))
        return self._hash  # type: ignore[attr-defined]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)  # without the hash, which differs between processes

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={part!r}' for name, part in self._parts().items())})"


class Node(_Fields):
    at: Span = field(default=NOWHERE, compare=False, kw_only=True)
