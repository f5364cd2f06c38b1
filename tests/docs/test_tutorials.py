"""Follows the manual's pages from an empty folder. In their outputs, `...` stands for any text.

A block that is no console belongs to the file last named before it. A diff edits that file. Any other block is written
to it, or added to it where the sentence says "end of".
"""

import re
import shlex
from pathlib import Path

import polars as pl
import pytest

DOCS = Path(__file__).parents[2] / "docs"
FIRST = "tutorials/first-project.md"


def pattern(text):
    """Runs of spaces do not count."""
    return ".*?".join(r"\s+".join(map(re.escape, part.split())) for part in text.split("..."))


def edit(path, block):
    text = path.read_text(encoding="utf-8")
    for old, new in re.findall(r"^-(.*)\n((?:\+.*\n)+)", block, re.MULTILINE):
        text, count = re.subn(pattern(old), re.sub(r"(?m)^\+", "", new).strip(), text)
        assert count == 1, old
    path.write_text(text, encoding="utf-8")


def console_blocks(page, folder):
    """Writes the page's files as it goes."""
    path = None
    for prose, kind, block in re.findall(r"(.*?)```(\w*)\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL):
        named = re.findall(r"`([\w/.-]+\.(?:rule|toml|csv))`", prose)
        path = folder / named[-1] if named else path
        if kind == "console":
            yield block
        elif kind == "diff":
            edit(path, block)
        elif path:
            path.parent.mkdir(parents=True, exist_ok=True)
            kept = path.read_text(encoding="utf-8") if f"end of `{path.name}`" in prose else ""
            path.write_text(kept + block, encoding="utf-8")


@pytest.fixture
def follow(run, tmp_path):
    """Gives each command of a page with its exit status, and the warnings. `after` is the page that it continues."""

    def page_run(page, after=None):
        if after:
            list(console_blocks(after, tmp_path))
        statuses, warnings = [], []
        for block in console_blocks(page, tmp_path):
            for command, shown in re.findall(r"^\$ scantle (.*)\n((?:(?!\$).*\n)*)", block, re.MULTILINE):
                status, output = run(*shlex.split(command))
                statuses.append((command.split()[0], status or 0))
                warnings += re.findall(r"^warning.*", output, re.MULTILINE)
                rest = output.replace("\\", "/")
                for line in shown.splitlines():
                    found = re.search(pattern(line), rest, re.DOTALL)
                    assert found, f"{command}: {line}\n{output}"
                    rest = rest[found.end() :]
        assert len(statuses) == (DOCS / page).read_text(encoding="utf-8").count("$ scantle")
        return statuses, warnings

    return page_run


def test_first_project(follow, tmp_path):
    statuses, warnings = follow(FIRST)
    assert [status for command, status in statuses if command == "check"] == [1, 1, 0]
    assert warnings == []
    assert "PASS for scantlings" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_auditing(follow, tmp_path):
    statuses, warnings = follow("tutorials/auditing.md", after=FIRST)
    assert [one for one in statuses if one[1]] == [("verify", 1)]
    assert warnings == []
    assert "[[reviews]]" in (tmp_path / "project.toml").read_text(encoding="utf-8")


@pytest.mark.slow
def test_editing(follow, tmp_path):
    statuses, _ = follow("tutorials/editing.md")
    assert [one for one in statuses if one[1]] == [("lint", 1), ("check", 1)]
    assert "added by an overlay: yard:1" in (tmp_path / "decks-results.csv").read_text(encoding="utf-8")


def test_complete_verdict(follow, tmp_path):
    statuses, warnings = follow("how-to/complete-verdict.md", after=FIRST)
    assert [status for _, status in statuses] == [3, 0, 1]
    assert warnings == []
    assert pl.read_csv(tmp_path / "results.csv").filter(status="waived")["member"].to_list() == ["BOTTOM-L1"]


def test_extremes_and_fatigue(follow):
    statuses, warnings = follow("how-to/extremes-and-fatigue.md")
    assert {status for _, status in statuses} == {0}
    assert warnings == []


def test_what_if(follow):
    assert follow("how-to/try-changes.md", after=FIRST) == ([("check", 1)], [])
