"""The rulebooks as static pages, which need no server and no network."""

from .pages import MARK, site_files

__all__ = ["MARK", "site_files"]
