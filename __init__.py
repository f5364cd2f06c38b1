"""Offshore classification rules as checked, executable, traceable files."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Each public name and its module. They load on first use, so that a command imports only what it needs.
_PUBLIC = {
    "Result": "api.evaluate",
    "Results": "api.check",
    "ScantleError": "errors",
    "check": "api.check",
    "dla": "api.dla",
    "evaluate": "api.evaluate",
    "explain": "api.explain",
    "extremes": "api.extremes",
    "fatigue": "api.fatigue",
    "govern": "api.govern",
    "member_loads": "api.histories",
    "second_order_loads": "api.histories",
    "simulate": "api.histories",
    "size": "api.size",
    "clauses": "api.clauses",
    "verify": "api.verify",
    "lint": "api.lint",
    "diff": "api.diff",
    "impact": "api.impact",
}
__all__ = list(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module 'scantle' has no attribute '{name}'")
    return getattr(import_module(f".{_PUBLIC[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
