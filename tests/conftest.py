import gc
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# With the usual threshold, most of a small check's time goes to searching all that earlier tests have loaded.
gc.set_threshold(200_000, 5, 10)


@pytest.fixture(scope="session")
def shared():
    """The folder of documents and other people's files, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "documents").is_dir():
        pytest.skip("needs the documents and data in ../shared")
    return folder


@pytest.fixture(scope="session", autouse=True)
def own_home(tmp_path_factory):
    """Documents that the user keeps must not show in results."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SCANTLE_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture
def rulebook(tmp_path):
    """Writes rule texts as a rulebook named `own`, and gives the overlay folder."""

    def write(*texts):
        book = tmp_path / "rules" / "own"
        book.mkdir(parents=True, exist_ok=True)
        (book / "rulebook.rule").write_text('rulebook own "Own rules"')
        for number, text in enumerate(texts, 1):
            head = (
                "" if text.lstrip().startswith(("clause", "vocabulary")) else f'clause {number} "Test" says "A test."\n'
            )
            (book / f"{number}.rule").write_text(head + text)
        return book.parent

    return write


@pytest.fixture
def semi(tmp_path):
    """A copy of the worked semi-submersible, as the path of its project file."""
    return Path(shutil.copytree(Path(__file__).parent / "rulebooks/cases/semi", tmp_path / "semi")) / "project.toml"


@pytest.fixture
def run(capsys, monkeypatch):
    """Runs the command in this process, and gives its exit status, output and errors."""
    from scantle.cli.main import main

    def call(*arguments):
        monkeypatch.setattr("sys.argv", ["scantle", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return (stopped.value.code or 0, *capsys.readouterr())

    return call
