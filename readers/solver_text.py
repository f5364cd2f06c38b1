"""The text that solvers print: any line ends, stray code-page bytes in titles, Fortran numbers."""

import codecs
import math
import re
from collections.abc import Iterator
from pathlib import Path

from ..errors import Problem, ScantleError
from ..files import decode, read_bytes

LARGEST_FILE = 2**31
_START, _LONGEST_LINE = 2**18, 2**27
_BARE_EXPONENT = re.compile(r"(?<=[\d.])(?=[-+]\d+$)")


def read_limited(path: Path) -> bytes:
    """The bytes of an ordinary file that fits in memory."""
    try:
        special, size = path.exists() and not path.is_file(), path.stat().st_size
    except (OSError, ValueError):
        special, size = False, 0
    if special:
        raise ScantleError(Problem("is not a file", str(path), "Name the file itself."))
    if size > LARGEST_FILE:
        hint = "Write fewer results to each file."
        raise ScantleError(Problem(f"is larger than {LARGEST_FILE >> 30} GB", str(path), hint))
    return read_bytes(path)


def as_text(data: bytes, where: str) -> str:
    """Numbers and keywords are ASCII in every code page, so a title in an unknown one does no harm."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return decode(data, where)
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_lines(path: Path) -> list[str]:
    return as_text(read_limited(path), str(path)).split("\n")


def each_line(path: Path) -> Iterator[str]:
    """The lines of a file of any size, one at a time."""
    if not read_start(path):
        read_limited(path)  # It says why, unless the file is only empty.
    try:
        with path.open("rb") as raw:
            wide = raw.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        if wide:
            yield from read_lines(path)
            return
        with path.open(encoding="latin-1") as file:
            while line := file.readline(_LONGEST_LINE):
                if len(line) == _LONGEST_LINE:
                    raise ScantleError(Problem("is not text in lines", str(path)))
                line = line.rstrip("\n\x1a")
                yield line if line.isascii() else as_text(line.encode("latin-1"), str(path))
    except OSError as error:
        raise ScantleError(Problem(f"cannot be read ({error.strerror})", str(path), "Check the path.")) from None


def read_start(path: Path) -> str:
    """Enough of a file to tell its format, or nothing if it cannot be read."""
    try:
        if not path.is_file():
            return ""
        with path.open("rb") as file:
            data = file.read(_START)
    except (OSError, ValueError):
        return ""
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if wide else "utf-8-sig", errors="replace").replace("\r", "\n")


def number(word: str, where: str) -> float:
    """A finite number. Fortran may write 1.5D+03, or 1.5+3 with no letter."""
    try:
        value = float(word)
    except ValueError:
        try:
            value = float(_BARE_EXPONENT.sub("e", word.strip().upper().replace("D", "E")))
        except ValueError:
            value = math.nan
    if not abs(value) < 1e100 or "_" in word:
        hint = "The solver may have failed here, or the file is damaged."
        raise ScantleError(Problem(f"'{word.strip()[:40]}' is not a usable number", where, hint))
    return value


def numbers(line: str, where: str) -> list[float]:
    return [number(word, where) for word in line.split()]


def whole_number(word: str, where: str) -> int:
    if word.isdigit() and word.isascii() and len(word) < 16:
        return int(word)
    if not re.fullmatch(r"\s*[-+]?[0-9]{1,15}\s*", word):
        raise ScantleError(Problem(f"'{word.strip()[:40]}' is not a whole number", where))
    return int(word.strip())


def refuse_speed(speed: float, where: str) -> None:
    if speed:
        message = "these RAOs are for a forward speed, and encounter frequency is not handled"
        raise ScantleError(Problem(message, where, "Give RAOs computed at zero speed."))
