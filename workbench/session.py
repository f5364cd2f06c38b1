"""What the page may ask of the workbench. `html` in an answer has pieces of the page, by the id of their place."""

import re
from functools import cached_property
from pathlib import Path

import polars as pl

from ..arguments import Folders
from ..compiler.library.library import Library
from ..compiler.units.systems import check_system
from ..errors import Problem, ScantleError
from ..grammar import statements as s
from ..jobs.citations import Citations
from ..jobs.designing.draft import Draft
from ..jobs.designing.interview import Interview, place_choice
from ..jobs.projects.check import ProjectRun
from ..jobs.projects.explain import derivations
from ..jobs.rules import load_library
from ..reports.html.report import verdict_sentence
from ..reports.overview import Overview
from ..reports.reviews import state_counts
from ..version import __version__
from .forms import Field, Form, fact_groups, with_unit
from .listing import member_rows, own_checks
from .model import ModelView
from .pages import Pages, Site

Answer = dict[str, object]
_ROWS, _MOST_ROWS, _MOST_CHECKS = 100, 5000, 500
_REVISIONS = "revisions"


class _Views:
    """What is worked out once for each check run."""

    def __init__(self, run: ProjectRun) -> None:
        self.run, project = run, run.project
        head = project.name, run.editions, __version__
        self.overview = Overview(*head, run.linked, run.reviews, {}, run.warnings, run.standing)

    @cached_property
    def model(self) -> ModelView:
        return ModelView(self.run, self.overview)

    @cached_property
    def site(self) -> Site:
        return Site(self.run.project.rules.library, self.run.project.rulebooks)


class Session:
    """No request names a file to read. New folders are made in `home`, or under the project's `revisions`."""

    def __init__(
        self,
        project: Path | None,
        home: Path,
        rules: Folders = None,
        units: str | None = None,
        documents: Path | None = None,
    ) -> None:
        if project and not project.exists():
            raise ScantleError(
                Problem("does not exist", str(project), "Name a project, or none to ask about a member.")
            )
        self._home, self._rules, self._units, self._documents = home, rules, units and check_system(units), documents
        self.pages, self._draft = Pages(), Draft(project, rules, units) if project else None
        self._last: _Views | None = None

    @property
    def draft(self) -> Draft:
        if self._draft is None:
            raise ScantleError(
                Problem("no project is open", hint="Start one from Ask, or give one to 'scantle serve'.")
            )
        return self._draft

    def _views(self) -> _Views:
        run = self.draft.checked()
        if self._last is None or self._last.run is not run:
            self._last = _Views(run)
        self.pages.cite(run.project.rules.library)
        self.pages.cited.computed = set(run.project.workings)
        return self._last

    def watch(self) -> Answer:
        """The page asks again for everything when this is not what it last saw."""
        draft = self._draft
        return {"state": draft and f"{draft.path} {draft.version + draft.files_changed}"}

    # The project

    def project(self, _: Form) -> Answer:
        if (draft := self._draft) is None:
            return self.watch()
        run = draft.run()
        answer: Answer = {"state": f"{draft.path} {draft.version}", "file": str(draft.path), "name": draft.folder.name}
        if run is None:
            faults = self.pages.render("faults.html", problems=draft.problems)
            return answer | {"faulty": True, "html": {"standing": faults, **self._what_ifs()}}
        overview = self._views().overview
        verdict = self.pages.render("report/verdict.html", run=overview, sentence=verdict_sentence(overview))
        modes = run.project.rules.library.vocabulary.modes
        return answer | {
            "name": overview.name,
            "editions": list(overview.editions.values()),
            "mesh": run.project.fe is not None,
            "modes": {mode: label for mode, label in modes.items() if mode in run.coverage["mode"]},
            "html": {"standing": verdict, **self._what_ifs()},
        }

    def _what_ifs(self) -> dict[str, str]:
        has_loads = bool(self._last and self._last.run.standing.has_loads)
        return {"what-ifs": self.pages.render("what_ifs.html", what_if=self.draft.what_if, has_loads=has_loads)}

    def members(self, form: Form) -> Answer:
        views = self._views()
        rows = member_rows(views.run, views.overview, form.text("search"), form.text("status"), form.text("order"))
        shown = rows.head(min(form.number("most", _ROWS), _MOST_ROWS)).to_dicts()
        html = self.pages.render("members.html", rows=shown)
        return {"html": {"rows": html}, "shown": len(shown), "total": len(rows)}

    def member(self, form: Form) -> Answer:
        """With no id, the unit: its coverage, its own checks and its facts."""
        views, name, every_case = self._views(), form.text("id"), bool(form.text("every"))
        run, project = views.run, views.run.project
        if not (groups := list(fact_groups(project, name))):
            raise ScantleError(Problem(f"there is no member '{name}'"))
        own = run.linked.filter(pl.col("member").eq_missing(name or None))
        rows = own_checks(own, every_case)
        wanted = rows.filter((pl.col("key") == form.text("check")) | (pl.col("mode") == form.text("check")))
        chosen = (wanted if len(wanted) else rows).head(1 if name or len(wanted) else 0)
        html = self.pages.render(
            "member.html",
            name=name,
            run=views.overview,
            states=state_counts(run.reviews),
            groups=groups,
            what_if=self.draft.what_if,
            rows=rows.head(_MOST_CHECKS).to_dicts(),
            total=len(rows),
            has_cases=own["load_case"].drop_nulls().n_unique() > 1,
            every_case=every_case,
            chosen=chosen.row(0, named=True) if len(chosen) else None,
            derivation=self.pages.derivation(next(derivations(run, chosen))) if len(chosen) else "",
        )
        return {"html": {"detail": html}, "elements": views.model.elements_of(name) if project.fe else []}

    def change(self, form: Form) -> Answer:
        """A member's own checks come back at once. The whole project is checked when it is next asked for."""
        project, owner = (self._last or self._views()).run.project, form.text("owner")
        levels = (s.MEMBER, s.COMPARTMENT) if owner else (s.UNIT,)
        fact = project.rules.library.vocabulary.find(form.text("name"), levels)
        value = with_unit(form.text("value"), fact, project.units)
        rows = self.draft.change(owner, fact.name if fact else form.text("name"), value)
        html = self._what_ifs()
        if rows is not None:
            checks = own_checks(rows, bool(form.text("every"))).head(_MOST_CHECKS).to_dicts()
            html["checks"] = self.pages.render("checks.html", rows=checks, chosen=None)
        return {"html": html}

    def undo(self, form: Form) -> Answer:
        self.draft.undo(form.texts("keys"))
        return {"html": self._what_ifs()}

    def save(self, form: Form) -> Answer:
        folder = self.draft.folder.resolve()
        revisions = folder.parent if folder.parent.name == _REVISIONS else folder / _REVISIONS
        self._draft = self.draft.save(revisions / _folder_name(form.text("name")))
        return {"saved": str(self._draft.path)}

    def reviews(self, _: Form) -> Answer:
        overview = self._views().overview
        states = state_counts(overview.reviews)
        html = self.pages.render("reviews.html", run=overview, states=states, choosing=True, what_if=self.draft.what_if)
        return {"html": {"reviews": html}}

    def accept(self, form: Form) -> Answer:
        self.draft.accept(form.texts("clauses"), form.text("by"), form.text("evidence"), not form.text("inapplicable"))
        return {}

    # The model

    def mesh(self, _: Form) -> bytes:
        return self._views().model.geometry()

    def colours(self, form: Form) -> Answer:
        return self._views().model.colours(form.text("by"), form.text("mode"))

    def element(self, form: Form) -> Answer:
        return {"members": self._views().model.members_at(form.number("row"), form.text("by"), form.text("mode"))}

    # The rules

    def _library(self) -> Library:
        """With the project's own rule files, if there is a project that can be read."""
        run = self._draft and self._draft.run()
        return load_library(run.project.rules.library.overlays if run else self._rules)

    @cached_property
    def _whole_site(self) -> Site:
        return Site(self._library(), [])

    def _site(self, name: str) -> Site:
        """The project's rulebooks are the quicker to set, and follow its rule files."""
        own = self._views().site if self._draft and self._draft.run() else None
        return own if own and own.has(name) else self._whole_site

    def clause(self, form: Form) -> Answer:
        library = self._library()
        name = library.find(form.text("name")).name
        self.pages.cite(library)
        cited, href = Citations(library, self._documents).pictured(name), self._site(name).hrefs.get(name)
        return {"html": {"clause-text": self.pages.render("clause.html", name=name, one=cited, href=href)}}

    def site(self, form: Form) -> bytes:
        return self._site(form.text("file")).file(form.text("file")).encode()

    # One member, with no project

    def rulebooks(self, _: Form) -> Answer:
        library = self._library()
        books = {name: library[name].title for name in library.governing}
        return {"html": {"books": self.pages.render("rulebooks.html", books=books)}}

    def _interview(self, form: Form) -> Interview:
        library, books, units = self._library(), form.texts("rulebooks"), check_system(self._units)
        vocabulary = Interview(library, books, {}).vocabulary
        answers = {
            key: with_unit(text, vocabulary.find(key.rpartition(".")[2]), units)
            for key, text in form.pairs("answers").items()
        }
        return Interview(library, books, {key: text for key, text in answers.items() if text}, units)

    def ask(self, form: Form) -> Answer:
        interview, skipped = self._interview(form), form.texts("skipped")
        vocabulary, choice = interview.vocabulary, place_choice(interview.vocabulary)
        places = list(dict.fromkeys([*vocabulary.compartments, *(choice.type.words if choice else ())]))

        def field(key: str) -> Field:
            if (fact := vocabulary.find(key.rpartition(".")[2])) is None:
                raise ScantleError(Problem("is not a fact", key))
            made = Field.of(fact, interview.units, places)
            return made._replace(name=key, value=interview.answers.get(key, "").removesuffix(f" {made.unit}"))

        questions = interview.questions(skipped)
        pressing = [one for one in questions if one.is_pressing]
        others = [one.key for one in questions]
        others += sorted(name for name, fact in vocabulary.known.items() if fact.level != s.COMPARTMENT)
        self.pages.cite(interview.library)
        values = {
            "question": field(pressing[0].key) if pressing else None,
            "pressing": pressing,
            "answers": list(map(field, interview.answers)),
            "others": [field(key) for key in dict.fromkeys(others) if key not in interview.answers],
            "skipped": [key for key in skipped if key not in interview.answers],
            "modes": {mode: label for mode, label in vocabulary.modes.items() if mode != s.INPUT},
            "short": interview.short,
            "clauses": interview.clauses,
        }
        html = {part: self.pages.render(f"{part}.html", **values) for part in ("questions", "governing")}
        return {"html": html, "answers": interview.answers}

    def start(self, form: Form) -> Answer:
        if self._draft and self._draft.what_if:
            raise ScantleError(Problem("the open project has what-ifs", hint="Save them or undo them first."))
        folder = self._home / _folder_name(form.text("name"))
        path = self._interview(form).write_project(folder, form.text("member"), form.texts("scope"))
        self._draft, self._last = Draft(path, None, self._units), None
        return {"saved": str(path)}


def _folder_name(text: str) -> str:
    if not re.fullmatch(r"\w[\w .+-]{0,79}", text) or text.endswith("."):
        raise ScantleError(Problem(f"'{text}' is no name for a folder", hint="Use letters, digits and dashes: rev-b."))
    return text
