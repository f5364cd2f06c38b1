import json
from html.parser import HTMLParser

import pytest
from scantle.jobs.rulebooks.site import write_site
from scantle.jobs.rules import load_library

MARKUP = "<img src=x> & </script>"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.tags, self.text, self.article, self.links = [], set(), "", "", []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.tags.add(tag)
        self.article = found["id"] if tag == "article" else self.article
        self.ids += [found["id"]] if "id" in found else []
        self.links += [(self.article, found[key]) for key in ("href", "src") if key in found and found[key] != "data:,"]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def site(tmp_path_factory, sheds):
    folder = tmp_path_factory.mktemp("site")
    edits = [
        ("1", "Roofs", MARKUP),
        ("1", "load factor", MARKUP),
        ("4", "outwards", MARKUP),
        ("4", "clause 4", "clause 4/../<b>"),
    ]
    write_site(
        folder / "pages", sheds(folder / "rules", *edits, ("rulebook", "Sheds", MARKUP), ("facts", "snow load", MARKUP))
    )
    return folder / "pages"


@pytest.fixture(scope="module")
def pages(site):
    return {path.name: Page(path) for path in site.glob("*.html")}


def leads_somewhere(site, pages, here, address):
    file, _, anchor = address.partition("#")
    return (site / (file or here)).is_file() and (not anchor or anchor in pages[file or here].ids)


@pytest.mark.slow
def test_every_link_stays_in_the_site_and_leads_somewhere(site, pages):
    for name, page in pages.items():
        assert len(set(page.ids)) == len(page.ids)
        assert [address for _, address in set(page.links) if not leads_somewhere(site, pages, name, address)] == []


def test_every_clause_and_fact_can_be_searched_for(site, pages):
    entries = json.loads((site / "entries.js").read_text().partition(" = ")[2].removesuffix(";\n"))
    library = load_library()
    assert {*library.names(), *library.vocabulary.facts, "sheds:1", "snow"} <= {entry[0] for entry in entries}
    assert all(leads_somewhere(site, pages, "", entry[2]) for entry in entries)


def test_links_run_both_ways(pages):
    links = {(article, address.partition("#")[2]) for article, address in pages["sheds-clauses.html"].links}
    for user, used in (("sheds-1", "sheds-table-1"), ("sheds-2", "sheds-1"), ("sheds-3", "sheds-2")):
        assert {(user, used), (used, user)} <= links
    assert ("sheds-1", "fact-snow") in links
    assert ("sheds-facts", "sheds-clauses.html#sheds-1") in pages["sheds-facts-and-terms.html"].links


def test_formulas_are_typeset(pages):
    assert {"math", "mfrac", "msqrt", "table"} <= pages["sheds-clauses.html"].tags


def test_rule_text_stays_text(pages):
    own = [page for name, page in pages.items() if name.startswith(("sheds", "index"))]
    assert len(own) == 5
    assert all(MARKUP in page.text and "img" not in page.tags for page in own)


def test_only_an_earlier_site_is_replaced(run, site, tmp_path):
    (tmp_path / "site.css").write_bytes((site / "site.css").read_bytes())
    (tmp_path / "abs-dla.html").write_bytes((site / "abs-dla.html").read_bytes())
    (tmp_path / "common.html").write_text("mine")
    status, output = run("site", ".")
    assert (status, output.startswith("error: common.html: already exists")) == (2, True)
    assert len(list(tmp_path.iterdir())) == 3
