"""Syntax trees by way of the cache. After one edit, the shipped files that build on it need not be parsed again."""

import pickle
from collections.abc import Iterable
from functools import cache, lru_cache

from .. import cache as disk
from ..grammar.parser import parse
from ..grammar.source import Source, portable
from ..grammar.statements import RuleFile

_TREES = "trees"


@cache
def _cached_trees() -> dict[str, tuple[str, bytes]]:
    return disk.load(_TREES) or {}


@lru_cache(maxsize=256)
def tree_of(source: Source) -> RuleFile:
    digest, packed = _cached_trees().get(portable(source.path), ("", b""))
    return pickle.loads(packed) if digest == disk.digest(source.text) else parse(source)


def keep(files: Iterable[RuleFile]) -> None:
    _cached_trees().update(
        {portable(file.at.source.path): (disk.digest(file.at.source.text), pickle.dumps(file)) for file in files}
    )
    disk.store(_TREES, _cached_trees())
