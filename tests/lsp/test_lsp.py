"""The language server, through pygls's client over stdio."""

import asyncio
import sys
from collections import defaultdict

import pytest

pytestmark = pytest.mark.slow

lsp = pytest.importorskip("lsprotocol.types")
LanguageClient = pytest.importorskip("pygls.lsp.client").LanguageClient


class Editor:
    def __init__(self, folder):
        self.folder, self.texts, self.version = folder, {}, 0
        self.loop, self.client = asyncio.new_event_loop(), LanguageClient("test", "1")
        self.published = defaultdict(asyncio.Queue)
        self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda params: self.published[params.uri].put_nowait(params)
        )
        self.wait(lambda: self.client.start_io(sys.executable, "-m", "scantle", "lsp", "--stdio"))
        self.wait(lambda: self.client.initialize_async(lsp.InitializeParams(lsp.ClientCapabilities())))

    def wait(self, request):
        async def answer():
            return await asyncio.wait_for(request(), 300)

        return self.loop.run_until_complete(answer())

    def uri(self, name):
        return (self.folder / f"{name}.rule").as_uri()

    def saved(self, name):
        return (self.folder / f"{name}.rule").read_text(encoding="utf-8")

    def show(self, name, text=None):
        """Opens or changes a buffer, and gives its diagnostics."""
        uri, text, self.version = self.uri(name), text or self.saved(name), self.version + 1
        if name in self.texts:
            change = lsp.TextDocumentContentChangeWholeDocument(text)
            document = lsp.VersionedTextDocumentIdentifier(self.version, uri)
            self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(document, [change]))
        else:
            self.client.text_document_did_open(
                lsp.DidOpenTextDocumentParams(lsp.TextDocumentItem(uri, "scantle", self.version, text))
            )
        self.texts[name] = text
        while (published := self.wait(self.published[uri].get)).version != self.version:
            pass
        return list(published.diagnostics)

    def close(self, name):
        self.client.text_document_did_close(lsp.DidCloseTextDocumentParams(lsp.TextDocumentIdentifier(self.uri(name))))
        del self.texts[name]

    def ask(self, method, name, place):
        """`place` is some of the text, with ¦ at the cursor."""
        before = self.texts[name][: self.texts[name].index(place.replace("¦", "")) + place.index("¦")]
        position = lsp.Position(before.count("\n"), len(before.rpartition("\n")[2].encode("utf-16-le")) // 2)
        params = getattr(lsp, f"{method.title()}Params")(lsp.TextDocumentIdentifier(self.uri(name)), position)
        return self.wait(lambda: getattr(self.client, f"text_document_{method}_async")(params))

    def stop(self):
        self.wait(lambda: self.client.shutdown_async(None))
        self.client.exit(None)
        self.wait(self.client.stop)
        self.loop.close()


@pytest.fixture(scope="module")
def server(tmp_path_factory, sheds):
    editor = Editor(sheds(tmp_path_factory.mktemp("my rules")) / "sheds")
    yield editor
    editor.stop()


@pytest.fixture
def editor(server):
    yield server
    for name in list(server.texts):
        server.close(name)


def errors(diagnostics):
    return [one for one in diagnostics if one.severity == lsp.DiagnosticSeverity.Error]


def test_faults_come_and_go_as_one_types(editor):
    good = editor.saved("1") + "# not saved\n"
    assert editor.show("1", good) == []
    (fault,) = editor.show("1", good.replace('"edge factor" = 2', '"edge 𝒳" = two').replace("\n", "\r\n"))
    assert "'two' is not defined" in fault.message
    assert fault.range == lsp.Range(lsp.Position(10, 16), lsp.Position(10, 19))  # 𝒳 is two UTF-16 units
    (fault,) = editor.show("1", good.replace("+ f,", "+ p,"))
    assert [one.message for one in fault.related_information] == ["a length [m]", "a stress or pressure [MPa]"]
    assert "ends too soon" in editor.show("1", good + "require (")[0].message
    (fault,) = editor.show("1", good + "example r = 1 gives u = 3")
    assert fault.range.start.line == good.count("\n")
    assert editor.show("1", good) == []


def test_an_unsaved_buffer_counts_for_the_others(editor):
    editor.show("table-1", editor.saved("table-1").replace("w [1]", "v [1]"))
    assert "has no symbol 'w'" in errors(editor.show("1"))[0].message


def test_a_saved_file_gets_the_proofs(editor):
    text = (
        'clause 9 "T" says "S." applies always\nsymbols a [1] "a" valid > 0\nformula b = 1 / a\nexpect b grows with a\n'
    )
    (editor.folder / "9.rule").write_text(text)
    try:
        assert 3 in [one.range.start.line for one in errors(editor.show("9"))]
    finally:
        (editor.folder / "9.rule").unlink()


def test_a_file_in_no_rulebook(editor):
    (warning,) = editor.show("../../loose", 'clause 1 "T"')
    assert "in no rulebook's folder" in warning.message


def test_hover(editor):
    editor.show("1")
    editor.show("3")
    assert editor.ask("hover", "1", "gamma * p / ¦Y").contents.value.startswith("Y [MPa]\nstrength\n")
    assert editor.ask("hover", "1", "from sn¦ow").contents.value.startswith("snow [kPa]\nsnow load\n")
    assert editor.ask("hover", "1", "{Ta¦ble 1}").contents.value == "sheds:Table 1 Weights\nA factor for each covering."
    assert editor.ask("hover", "3", "with ¦p =").contents.value.startswith("p [kPa]\nload\n")
    assert editor.ask("hover", "1", '"sp¦acing"') is None


@pytest.mark.parametrize(
    ("place", "file", "line"),
    [
        ("sqrt(gam¦ma", "1", 9),
        ("{Table 1}.¦w", "table-1", 3),
        ("{¦Table 1}", "table-1", 0),
        ("when is_¦roof", "facts", 6),
    ],
)
def test_definition(editor, place, file, line):
    editor.show("1")
    found = editor.ask("definition", "1", place)
    assert (found.uri, found.range.start.line) == (editor.uri(file), line)


@pytest.mark.parametrize(
    ("typed", "some", "none"),
    [
        ("require ", {"gamma", "snow", "is_roof", "sqrt"}, {"w"}),
        ("see {Ta", {"Table 1", "abs-lrfd:2-2/7.3"}, {"gamma"}),
        ("expect {Table 1}.", {"w"}, {"gamma", "snow"}),
        ("review when roofing is ", {"tin", "slate"}, {"gamma"}),
        ("expect side_a.", {"top"}, {"snow"}),
        ("formula e [", {"mm", "MPa"}, {"snow"}),
    ],
)
def test_completion_in_text_that_does_not_parse(editor, typed, some, none):
    assert errors(editor.show("1", editor.saved("1") + typed))
    labels = {item.label for item in editor.ask("completion", "1", f">= t\n{typed}¦")}
    assert some <= labels
    assert not none & labels


def test_formatting(editor):
    def edits(text):
        editor.show("4", text)
        params = lsp.DocumentFormattingParams(
            lsp.TextDocumentIdentifier(editor.uri("4")), lsp.FormattingOptions(2, True)
        )
        return list(editor.wait(lambda: editor.client.text_document_formatting_async(params)))

    whole = lsp.Range(lsp.Position(0, 0), lsp.Position(1, 5))
    assert edits('clause 4 "D" says\n "S."') == [lsp.TextEdit(whole, 'clause 4 "D"\n  says "S."\n')]
    assert edits('clause 4 "D" says') == []
