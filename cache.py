"""A store on disk for compiled things. Whatever goes wrong with it, the caller just compiles again."""

import os
import pickle
import sys
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib.util import MAGIC_NUMBER
from itertools import chain
from pathlib import Path
from typing import Any
from zlib import crc32

from .errors import ScantleError
from .files import replacing

KEPT_FILES = 64
PACKAGE = Path(__file__).parent
# What was stored while the package was built. It answers where the user's own store has nothing.
PRECOMPILED = PACKAGE / "compiler" / "precompiled"


def digest(*parts: bytes | str) -> str:
    return sha256(b"\0".join(part.encode() if isinstance(part, str) else part for part in parts)).hexdigest()


def folder() -> Path:
    if chosen := os.environ.get("SCANTLE_CACHE"):
        return Path(chosen)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return (Path(base) if base else Path.home() / ".cache") / "scantle"


@cache
def _compiler_digest() -> str:
    """Entries hold byte code and this compiler's classes, so they are valid for nothing else."""
    sources = []
    for parent, folders, files in chain(os.walk(PACKAGE / "grammar"), os.walk(PACKAGE / "compiler")):
        folders[:] = sorted({*folders} - {"__pycache__", PRECOMPILED.name})
        sources += [Path(parent, name) for name in sorted(files) if name.endswith((".py", ".lark", ".txt"))]
    return digest(sys.implementation.name, MAGIC_NUMBER, *(path.read_bytes() for path in sources))


def _path(name: str, place: Path) -> Path:
    """Installs may share the user's store. The package's own moves with it."""
    install = "" if place == PRECOMPILED else str(PACKAGE)
    return place / f"{digest(_compiler_digest(), install, name)[:32]}.bin"


def _seal(name: str, payload: bytes | memoryview) -> bytes:
    """It guards against damage, not forgery, so a checksum will do; hashing megabytes would slow every start."""
    return digest(_compiler_digest(), name, f"{len(payload)} {crc32(payload)}").encode()


def load(name: str) -> Any:
    """What was stored under this name, or None."""
    with suppress(OSError, RuntimeError):
        if (found := _read(name, path := _path(name, folder()))) is not None:
            with suppress(OSError):
                os.utime(path)  # those longest unused are dropped first
            return found
    with suppress(OSError):
        return _read(name, _path(name, PRECOMPILED))


def _read(name: str, path: Path) -> Any:
    data = path.read_bytes()
    seal, payload = data[:64], memoryview(data)[64:]
    return pickle.loads(payload) if seal == _seal(name, payload) else None


def store(name: str, value: object) -> None:
    payload = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    with suppress(ScantleError, OSError, RuntimeError):
        with replacing(_path(name, folder())) as scratch:
            scratch.write_bytes(_seal(name, payload) + payload)
        entries = sorted(folder().glob("?" * 32 + ".bin"), key=lambda path: path.stat().st_mtime)
        for stale in entries[:-KEPT_FILES]:
            stale.unlink()
