"""What the calculation package holds. The PDF and the HTML report are two views of it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from .overview import Overview
from .shared_derivations import Rows, SharedDerivation

# What each view says at the head of a part.
LEADS = {
    "assumptions": "These facts are not given, and a value that is given could raise the demand. Where a fact has no "
    "usual value, the table gives what the rules do without it. 'none' means that they go on without the thing, and "
    "make no check of it.",
    "readings": "Where a document is misprinted or can be read in two ways, the results rest on these readings.",
    "model": "Each element's highest utilisation. Red fails, grey has none, and the ring marks the highest.",
    "results": "Each member's worst result for each rulebook and failure mode, in the order of the project's tables.",
    "derivations": "The main steps of each member's most utilised check, of every check that fails, and of the worst "
    "result in each failure mode of each rulebook. Where members share a derivation, it is that of the worst, and a "
    "table gives the values of all. Steps far from the result, and those behind a part of a max or min that is not "
    "taken, appear only as their values: 'scantle explain --member ID --all' gives them. 'x [clause]' is x as that "
    "clause works it out, and 'a else b' is b where a is not given. A sketch shows the section as it is computed, so "
    "a bulb flat appears as its equivalent angle. "
    "One letter may mean different things in the clauses that are named beside the steps.",
    "fingerprint": "The rule files are model-transcribed. The same files give the same SHA-256 digests.",
}


class Listing(NamedTuple):
    """The first of the `rows` is the heading."""

    title: str
    rows: Rows
    about: str = ""


class MemberResults(NamedTuple):
    """`rows` are of the result table. `unsettled` says what is left to review or waived. The unit has no `name`."""

    name: str | None
    rows: list[dict[str, Any]]
    unsettled: list[str]


@dataclass
class Package:
    """`loads` are the inputs that run to many rows. `picture` is a PNG of the model."""

    run: Overview
    title_block: dict[str, str]
    rulebooks: dict[str, str]  # the title of each edition
    scope: str
    assumptions: Rows
    readings: Rows
    inputs: list[Listing]
    loads: list[Listing]
    results: list[MemberResults]
    derivations: list[SharedDerivation]
    picture: bytes | None
    fingerprint: Rows
    left_out: list[str]
