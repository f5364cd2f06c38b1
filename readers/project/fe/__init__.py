"""A project's [fe] section: a mesh and its results, as members and loads."""

from .model import FeModel, read_model

__all__ = ["FeModel", "read_model"]
