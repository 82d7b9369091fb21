import pytest

from tests.formats.importing import imported, person


def one(field, text):
    return imported(f"@misc{{k, {field} = {{{text}}}}}").values[0]


@pytest.mark.parametrize(
    ("latex", "plain"),
    [
        (r"{\v S}t{\r u}\v{c}ka \c c \H{o} \k{a} \"u {\'\i} \'{\i} \~n", "Štůčka ç ő ą ü í í ñ"),
        (r"{\O}stb{\o} Stra\ss e {\aa}", "Østbø Straße å"),
        (r"{{DNA} \& 50% of R&D}", "DNA & 50% of R&D"),
        (r"\emph{In vivo} and {\it in vitro}", "In vivo and in vitro"),
        (r"$\alpha$-rays, $\Sigma\Delta$ and CO$_2$", "α-rays, ΣΔ and CO_2"),
        ("From $5 to $10, or $5-$10", "From $5 to $10, or $5-$10"),
        (r"``Peat''---1990--95, Fig.~2, ~5", "“Peat”—1990–95, Fig. 2, ~5"),
        (r"See http://a.org/~b--c%20d and \url{http://e.org/~f}", "See http://a.org/~b--c%20d and http://e.org/~f"),
        (r"\unheardof things", r"\unheardof things"),
    ],
)
def test_latex_becomes_plain_text(latex, plain):
    assert one("title", latex)["title"] == plain


def test_et_al_is_nobody():
    assert one("author", "{Reed}, T. and et al.")["creators"] == [person("Reed", "T.")]


def test_names():
    authors = r"""Jan van der Berg and Reed, Jr., Tom AND {Hedge and Ditch, Ltd} and Ana {Ruiz Soto} and
        {\O}stb{\o} and family=Berg, given=Ida, prefix=van and others"""
    assert one("author", authors)["creators"] == [
        person("van der Berg", "Jan"),
        person("Reed", "Tom, Jr."),
        {"name": "Hedge and Ditch, Ltd"},
        person("Ruiz Soto", "Ana"),
        {"family": "Østbø"},
        person("van Berg", "Ida"),
    ]


def test_abbreviations_and_loose_syntax():
    found = imported(r"""
        % @article{old, title = {Commented out}}
        @String{fs = "Fen"} @preamble{"\relax"}
        @ARTICLE (k
          , Title = "A {"}wet{"} soil", % checked
          journal = FS # { Studies}
          year = 2019, month = Oct, day = {3},
          pages = {12 -- 19}, url = {http://a.org/b\_c~d}, keywords = {peat, {soil, wet}},
          file = {C:\papers\},
        )
    """)
    assert found.warnings == []
    assert found.values == [
        {
            "work_type": "article",
            "title": 'A "wet" soil',
            "container": "Fen Studies",
            "published_date": "2019-10-03",
            "pages": "12-19",
            "related_url": ["http://a.org/b_c~d"],
            "keyword": ["peat", "soil, wet"],
            "extra": {"file": ["C:\\papers\\"], "citation key": ["k"]},
        }
    ]


@pytest.mark.parametrize("key", ["same,", "de Berg 2017,", "O'Dea(2017)é,", ",", ""])
def test_keys_may_repeat_hold_spaces_or_be_missing(key):
    found = imported(f"@book{{{key}\n title={{Reeds, wet}}}}\n@book{{{key} title={{Sedge, dry}}}}")
    assert found.each("title") == ["Reeds, wet", "Sedge, dry"]


def test_a_repeated_field_loses_neither_value():
    (values,) = imported("@book{k, title={Reeds}, title={Sedge}}").values
    assert (values["title"], values["extra"]["title"]) == ("Reeds", ["Sedge"])


@pytest.mark.parametrize(
    ("broken", "said"),
    [("title = {Peat,\n", "closing brace"), ("title {Peat}}", "name = "), ("title = " + "{" * 200, "limit of 100")],
    ids=["unclosed", "no sign", "deep"],
)
def test_a_broken_entry_costs_only_itself(broken, said):
    found = imported(f"@book{{a, title={{Reeds}}}}\n@book{{b, {broken}\n@book{{c, title={{Sedge}}}}")
    assert found.each("title") == ["Reeds", "Sedge"]
    assert found.warnings[0].startswith("Skipped line 2: ") and said in found.warnings[0]


def test_abbreviations_cannot_grow_without_end():
    doubling = "".join(f"@string{{s{n + 1} = s{n} # s{n}}}\n" for n in range(26))
    found = imported(f"@string{{s0 = {{ab}}}}\n{doubling}@book{{k, title={{Reeds}}}}")
    assert found.each("title") == ["Reeds"]
    assert "expand past the limit" in found.warnings[0]


def test_a_paper_inherits_from_its_proceedings_but_not_their_doi():
    paper, _ = imported("""
        @inproceedings{p, title={Reeds}, crossref={Fen19}}
        @proceedings{fen19, title={Fen 2019}, year=2019, doi={10.1234/all}, crossref={p}}
    """).values
    assert (paper["title"], paper["container"], paper["published_date"]) == ("Reeds", "Fen 2019", "2019")
    assert "doi" not in paper


def test_double_braces_and_entries_on_one_line():
    found = imported("@comment{a {b}} @book{k, Title={{Reeds}}, Keywords={{a, b; c}}} @book{l, DOI={{10.1234/x}}}")
    assert (found.each("keyword"), found.each("doi")) == ([["a, b", "c"], None], [None, "10.1234/x"])
