"""The records of a Sesam interface file: a name, numbers, and perhaps text. Binary files are read through freesif."""

import re
import struct
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from ....errors import Problem, ScantleError
from ...solver_text import each_line, number, read_start
from ..shelf import Piles

_FIRST = rb"(IDENT|IRECSIZE|HIERARCH|DATE) *"
_BINARY = re.compile(rb"K\x18" + _FIRST)
_TEXT = re.compile(rb"(\xef\xbb\xbf)?" + _FIRST + rb"-?\d\.\d+[Ee][-+]\d")
_NAME = re.compile(rb"[A-Z][A-Z0-9]{2,7} *")
_BLANKS = b" " * 8


class SesamRecord(NamedTuple):
    values: list[float]
    text: list[str]
    where: str

    def real(self, index: int) -> float:
        if not 0 <= index < len(self.values) or not abs(self.values[index]) < 1e30:
            raise ScantleError(Problem(f"has no usable number in field {index + 1}", self.where, "Is it damaged?"))
        return self.values[index]

    def integer(self, index: int) -> int:
        if not (value := self.real(index)).is_integer() or abs(value) > 1e15:
            raise ScantleError(Problem(f"field {index + 1} is not a whole number", self.where))
        return int(value)

    def integers(self, start: int, count: int) -> list[int]:
        return [self.integer(at) for at in range(start, start + count)]

    def reals(self, start: int, count: int) -> list[float]:
        return [self.real(at) for at in range(start, start + count)]


Records = dict[str, list[SesamRecord]]


def recognises(data: bytes) -> bool:
    return bool(_BINARY.match(data) or _TEXT.match(data))


def each_record(path: Path) -> Iterator[tuple[str, SesamRecord]]:
    """Each with its name. It has only its first four numbers until the next is asked for."""
    name = ""
    for name, record in _binary(path) if _BINARY.match(read_start(path).encode()) else _text(path):
        if not record.values or record.values[0] >= 0:  # Any other only sizes a table.
            yield name, record
    if name != "IEND":
        raise ScantleError(Problem("does not end with IEND", str(path), "Is the file cut short?"))


def read_records(path: Path, results: Piles[SesamRecord] | None = None) -> Records:
    """By name, but with only the first result of each kind and case. `results` takes them all, like "RVSTRESS 1"."""
    records: Records = defaultdict(list)
    seen: set[str] = set()
    for name, record in each_record(path):
        if name in ("RVSTRESS", "RVFORCES") and results is not None:
            results.add(key := f"{name} {record.integer(1)}", record)
            records[name] += [record] * (key not in seen)
            seen.add(key)
        elif not name.startswith("RV"):
            records[name].append(record)
    return records


def by_number(records: Records, name: str, field: int = 0) -> dict[int, SesamRecord]:
    found: dict[int, SesamRecord] = {}
    for record in records[name]:
        if (first := found.setdefault(key := record.integer(field), record)).values != record.values:
            raise ScantleError(Problem(f"{name} {key} is already defined at {first.where}", record.where))
    return found


def names(records: Records, name: str) -> dict[int, str]:
    return {key: "_".join("".join(one.text[:1]).split()) for key, one in by_number(records, name, 1).items()}


def _has_text(name: str) -> bool:
    return name.startswith(("TD", "TSLAYER")) or name in ("DATE", "TEXT")


def _text(path: Path) -> Iterator[tuple[str, SesamRecord]]:
    name, record = "", SesamRecord([], [], "")
    for n, line in enumerate(each_line(path), 1):
        if line[:8].strip():
            name, record = line[:8].strip(), SesamRecord([], [], f"{path}:{n}")
        elif _has_text(name):
            record.text.append(line)
            continue
        words = (line[at : at + 16] for at in range(8, len(line.rstrip()), 16))
        record.values.extend(number(word if word.strip() else "0", f"{path}:{n}") for word in words)
        if line[:8].strip():
            yield name, record


def _binary(path: Path) -> Iterator[tuple[str, SesamRecord]]:
    try:
        from freesif.sequentialparser.sequentialfiles import UnformattedFile
    except ImportError:
        hint = "Install it with: pip install 'scantle[sesam]'"
        raise ScantleError(Problem("reading a binary Sesam file needs freesif", str(path), hint)) from None
    name, record, count = "", SesamRecord([], [], ""), 0
    try:
        with closing(UnformattedFile(str(path))) as file:
            size = path.stat().st_size
            while file.f.tell() < size - 1:
                raw = file.read_stringrec()
                # Results state their own length, and their numbers might spell a name.
                is_inside = name.startswith("RV") and len(record.values) < record.values[0]
                if len(raw) == 24 and _NAME.fullmatch(raw[:8]) and not is_inside:
                    name, count = raw[:8].decode().strip(), count + 1
                    record = SesamRecord(list(file.tofloatrec(raw[8:])), [], f"{path}, record {count} ({name})")
                    yield name, record
                elif _has_text(name):
                    record.text.append(raw.decode("latin-1"))
                else:
                    record.values.extend(file.tofloatrec(raw.removeprefix(_BLANKS)))
    except struct.error:
        raise ScantleError(Problem("is cut short or damaged", record.where, "Copy it again, as binary.")) from None
