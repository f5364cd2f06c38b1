"""Clause text from the user's own copy of a document. Only places and fingerprints are shipped."""

from .copies import Change, Quote
from .kept import keep, kept, remove
from .library import Documents
from .making import make_places

__all__ = ["Change", "Documents", "Quote", "keep", "kept", "make_places", "remove"]
