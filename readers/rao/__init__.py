"""RAO files of other tools, brought to the convention of analysis/rao.py."""

from .recognise import read_rao

__all__ = ["read_rao"]
