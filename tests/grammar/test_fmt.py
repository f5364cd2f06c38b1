import codecs
import re
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scantle.compiler.library.content_hashes import fingerprint
from scantle.compiler.library.files import SHIPPED
from scantle.errors import ScantleError
from scantle.grammar.format.formatter import format_rule
from scantle.grammar.format.tokens import concrete_tree, tokens
from scantle.grammar.parser import parse
from scantle.grammar.source import Source

HEAD = 'clause 1 "T"\n'
MESSY = """# top
clause 1   "T" says "Least
 thickness."   applies when(type is plate)and not given( radius )
symbols s[mm]"spacing"from spacing valid>0
 alpha [ 1 ] "ratio" from span/s   # long over short
formula
 # the factor
 k=( 3*sqrt(alpha)-2 )/alpha if alpha<=2 =1 otherwise
 gamma_L "load factor"=1.50
 c "edges"=- 2
table by grade
|grade|Q [1]|
|"ordinary"|1.0| # mild
||0.78|
require thickness>=s*k/100+1.5mm example s=700mm gives k=1
"""
TIDY = """# top
clause 1 "T"
  says "Least thickness."

applies when (type is plate) and not given(radius)

symbols
  s      [mm]  "spacing"  from spacing  valid > 0
  alpha  [1]   "ratio"    from span / s  # long over short

formula
  # the factor
  k
    = (3 * sqrt(alpha) - 2) / alpha  if alpha <= 2
    = 1                              otherwise
  gamma_L "load factor" = 1.50
  c       "edges"       = -2

table by grade
  | grade      | Q [1] |
  | "ordinary" | 1.0   |  # mild
  |            | 0.78  |

require thickness >= s * k / 100 + 1.5 mm

example s = 700 mm  gives k = 1
"""


def fmt(text):
    return format_rule(Source("test.rule", text))


def comments(text):
    return [comment.strip() for comment in re.findall(r"#.*", re.sub(r'"[^"]*"', "", text))]


@cache
def shipped():
    return [path.read_text(encoding="utf-8") for path in sorted(SHIPPED.rglob("*.rule"))]


def assert_formats_well(text):
    tidy = fmt(text)
    if tidy != text:
        assert parse(Source("", tidy)) == parse(Source("", text))
        assert fmt(tidy) == tidy
    assert comments(tidy) == comments(text)
    assert fingerprint(tidy) == fingerprint(text)
    assert not re.search(r" \n|\n\n\n", tidy)
    assert [line for line in tidy.splitlines() if len(line) > 120 and not line.lstrip().startswith("#")] == []


def test_layout():
    assert fmt(MESSY) == TIDY


@pytest.mark.slow
def test_every_shipped_file_comes_out_well():
    for text in shipped():
        assert_formats_well(text)


@given(st.data())
def test_any_spacing_and_comments_are_kept_in_a_stable_layout(data):
    text = data.draw(st.sampled_from([text for text in shipped() if len(text) > 600]))
    every = [
        token for token in tokens(concrete_tree(text)) if token.type not in ("BAR", "IDENTIFIER", "PROSE", "REFUSAL")
    ]
    fillers = st.sampled_from(
        ["   ", "\t", "\n", "\n\n\n", " # a{}\n", "\n# b{}\n", "\n\n# c{}\n\n", " # {}" + "d" * 90 + "\n"]
    )
    places = data.draw(st.dictionaries(st.sampled_from([0, *(token.end_pos for token in every)]), fillers, min_size=8))
    for at in sorted(places, reverse=True):
        text = text[:at] + places[at].format(at) + text[at:]
    assert_formats_well(text)


EXPRESSIONS = st.recursive(
    st.sampled_from(
        ["a", "stiffener_spacing", "2", "2 m", "2 m^2", "1.5e3", "33 %", "side_a.top", "{2/1}(a, b = 2).t"]
    ),
    lambda part: st.one_of(
        st.builds("{} {} {}".format, part, st.sampled_from("+-*/^"), part),
        st.builds("({})".format, part),
        st.builds("-{}".format, part),
        st.lists(part, min_size=1, max_size=5).map(lambda parts: f"max({','.join(parts)})"),
    ),
    max_leaves=40,
)


@given(EXPRESSIONS, EXPRESSIONS)
def test_any_expression(first, second):
    assert_formats_well(f"{HEAD}formula t [mm] = {first} if {second} > 0 and b = 0 otherwise\nrequire a >= {second}")


@pytest.mark.parametrize(
    "body",
    [
        "formula A = 2 m ^ 2",
        'facts of load\n n [1] "number" valid > 0\n tells loads apart',
        'says "a # in text, ' + "and more " * 30 + '" # beside\n# at the end',
        "table by a\n" + "".join(f"| column_{n} [kN/m^3] " for n in range(12)) + "|\n" + "| 1 | " * 6 + "|",
    ],
)
def test_traps(body):
    assert_formats_well(HEAD + body)


def test_a_layout_that_would_change_the_meaning_is_refused(monkeypatch):
    monkeypatch.setattr("scantle.grammar.format.formatter.lay_out", lambda _, text: text.replace("2", "3"))
    with pytest.raises(ScantleError, match="would change what this file means"):
        fmt(f"{HEAD}formula a = 2")


@pytest.mark.parametrize(
    ("mark", "encoding", "end"),
    [(b"", "utf-8", "\n"), (codecs.BOM_UTF8, "utf-8", "\r\n"), (codecs.BOM_UTF16_LE, "utf-16-le", "\r\n")],
)
def test_command_keeps_encoding_and_line_ends(run, tmp_path, mark, encoding, end):
    path = tmp_path / "1.rule"
    path.write_bytes(before := mark + MESSY.replace("\n", end).encode(encoding))
    assert run("fmt", "--check", path)[0] == 1
    assert path.read_bytes() == before
    assert run("fmt", tmp_path)[0] == 0
    assert path.read_bytes() == mark + TIDY.replace("\n", end).encode(encoding)
    assert run("fmt", "--check") == (0, "Would format 0 of 1 rule file.\n")


def test_a_faulty_file_is_left_alone_and_the_others_are_formatted(run, tmp_path):
    (tmp_path / "1.rule").write_text(broken := f"{HEAD}formula a = (2")
    (tmp_path / "2.rule").write_text(MESSY)
    status, output = run("fmt")
    assert status == 2
    assert "1.rule:2:" in output
    assert [(tmp_path / name).read_text() for name in ("1.rule", "2.rule")] == [broken, TIDY]
    assert run("fmt", "absent")[0] == 2
