import io

import pytest

from editdesk.formats.vocabularies import reading
from editdesk.model.errors import BadInput
from editdesk.model.vocabularies import tree
from tests.formats.remote.loopback import Answer, serving

SKOS = "http://www.w3.org/2004/02/skos/core#"
RDF_XML = f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:s="{SKOS}">{{}}</rdf:RDF>'
PREFIXES = f"@prefix s: <{SKOS}> .\n@prefix : <http://example.org/> .\n"

SAME_TREE = {
    "eprints": "# Subjects\n\nQ:Science:ROOT:1\nQK:Botany%3A écologie:Q:1\n",
    "eprints with a bare colon": "QK:Botany: écologie:Q,ROOT:1\r\nQ:Science:ROOT:1",
    "subjects.xml": """<?xml version="1.0"?><subjects xmlns="http://eprints.org/ep2/data/2.0">
        <subject><subjectid>Q</subjectid><name><item><name>Wissenschaft</name><lang>de</lang></item>
          <item><name>Science</name><lang>en</lang></item></name><parents><item>ROOT</item></parents></subject>
        <subject><subjectid>QK</subjectid><name><item><name>Botany: écologie</name></item></name>
          <parents><item>Q</item></parents><depositable>TRUE</depositable></subject></subjects>""",
    "dspace": """<node id="Q" label="Science"><isComposedBy>
        <node id="QK" label="Botany: écologie"><hasNote>Plants</hasNote></node></isComposedBy></node>""",
    "dspace with a nameless root": """\n<?xml version="1.0"?><node id="r" label=""><node id="Q" label="Science">
        <node id="QK" label="Botany: écologie"/></node></node>""",
    "turtle": f"""# A scheme\n{PREFIXES} :all a s:ConceptScheme; s:prefLabel "All".
        :q a s:Concept; s:notation "Q"; s:prefLabel "Sciences"@fr, "Science"@en-GB; s:narrower :qk; s:broader :all.
        :qk s:notation "QK"; s:prefLabel "Botanik"@de, "Botany: écologie".""",
    "n-triples": f"""<http://e.org/q> <{SKOS}prefLabel> "Science"@en .\n<http://e.org/q> <{SKOS}notation> "Q" .
        <http://e.org/qk> <{SKOS}prefLabel> "Botany: \\u00e9cologie" .\n<http://e.org/qk> <{SKOS}notation> "QK" .
        <http://e.org/qk> <{SKOS}broader> <http://e.org/q> .""",
    "rdf/xml": RDF_XML.format(
        """<s:Concept rdf:about="#q"><s:prefLabel>Science</s:prefLabel><s:notation>Q</s:notation></s:Concept>
        <s:Concept rdf:about="#qk" s:notation="QK"><s:prefLabel xml:lang="en">Botany: écologie</s:prefLabel>
        <s:broader rdf:resource="#q"/></s:Concept>"""
    ),
    "csv": "label,code,parent\nScience,Q\nBotany: écologie,QK,Q\n",
    "csv by label": "sep=;\nNotation;Preferred label (en);Broader\n;;\nQK; Botany: écologie ;science\nQ;Science;",
    "tsv": 'ID\tName\tParent ID\nQ\t"Science"\t\nQK\tBotany: écologie\tQ\n',
}


def read(content, encoding="utf-8"):
    warnings = []
    terms = reading.read_vocabulary(io.BytesIO(content.encode(encoding)), warnings.append)
    return terms, warnings


def outline(terms):
    return sorted((term.code, term.label, [terms[key].code for key in term.parents]) for term in terms.values())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("name", SAME_TREE)
def test_each_format_gives_the_same_tree(name, encoding):
    terms, warnings = read(SAME_TREE[name], encoding)
    assert outline(terms) == [("Q", "Science", []), ("QK", "Botany: écologie", ["Q"])]
    assert not warnings or (encoding == "cp1252" and len(warnings) == 1)


def test_skos_keeps_uris_and_other_labels():
    terms, _ = read(PREFIXES + ':a s:prefLabel "Moos"@de, "Mousse"@fr; s:altLabel "Moss"@en. <b> s:prefLabel "B".')
    assert list(terms.values()) == [tree.Term("Moos", "", "http://example.org/a", ("Mousse", "Moss")), tree.Term("B")]


def test_a_sheets_parents_may_be_several_or_paths():
    rows = "A,a\nB,b\nX,ax,A\nX,bx,B\nY,y,B > X\nZ,z,a; b\nW,w,A|y\n"
    assert outline(read("label,code,parent\n" + rows)[0])[-3:] == [
        ("w", "W", ["a", "y"]),
        ("y", "Y", ["bx"]),
        ("z", "Z", ["a", "b"]),
    ]


def test_in_one_column_a_comma_is_part_of_the_label():
    assert [term.label for term in read('Term\nLaw, Arts\n"Soil, peat"')[0].values()] == ["Law, Arts", "Soil, peat"]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("a:Top:ROOT:0\nb:Below:a:1", "marks some terms as taking no deposits"),
        ('<node id="1" label="A">\n<node id="1" label="B"/></node>', '"1" is repeated, at line 1 and line 2'),
        ("label,scope\nA,wide\nB,", 'The column "scope" is left out'),
        ("Our schools\n\nlabel,code\nA,1\nB,2", "headings are at line 3"),
        (PREFIXES + ':a s:prefLabel "A"; s:narrower :c. :b s:prefLabel "B".', "1 concept that the file only links to"),
    ],
)
def test_what_is_passed_over_is_told(content, warning):
    terms, (told,) = read(content)
    assert len(terms) == 2
    assert warning in told


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (" \n", "The file is empty"),
        ("label,code\n", "has no terms"),
        ("TY  - JOUR\nER  - \n", "nor CSV with a column headed label"),
        ("PK\x03\x04", "save it as CSV"),
        ("<html/>", "starts with <html>"),
        ("a:A:b:1\nb:B:a:1", r'cycle, "A" \(line 1\) > "B" \(line 2\) > "A"'),
        ("label,parent\nA,A", "cycle"),
        (PREFIXES + ':a s:prefLabel "A"; s:broader :b; s:narrower :b. :b s:prefLabel "B".', "cycle"),
        ("a:A:ROOT:1\n\nb:B:z:1", r'parent "z" of "B" \(line 3\) is missing'),
        (PREFIXES + ':a s:prefLabel "A"; s:broader :z.', 'parent "http://example.org/z" .* is missing'),
        ("label,parent\nA\nB\nX,A\nX,B\nY,X", "could be the terms at line 4 and line 5"),
        ("a:A:ROOT:1\na:B:ROOT:1", 'code "a" is repeated, at line 1 and line 2'),
        ('label,code\n"A\nA",1\nB,1', 'code "1" is repeated, at line 2 and line 4'),
        ("label,uri\nA,urn:a\nB,urn:a", 'URI "urn:a" is repeated'),
        ("a:A:ROOT:1\nb:B", "At line 2 the subject is not written"),
        ("label,code\nA,1\n,2", "line 3 has no label"),
        ("label,code\nLaw, Arts,1", "At line 2 there are more cells"),
        ('label,code\nA,1\n"B,2\nC,3', "At line 3 the quotation marks"),
        ("label\n" + "x" * 501, "At line 2: .* limit of 500 characters"),
        ("label,parent\n0\n" + "".join(f"{n + 1},{n}\n" for n in range(40)), r"\(line 42\) .* limit of 40 levels"),
        ('\n<node label="A">\n<node label="B">\n</node>', "XML is broken at line 4"),
        ('<node label="A">' * 300 + "</node>" * 300, "XML is broken"),
        (PREFIXES + ':a s:prefLabel "A".\n:b s:prefLabel z:b.', "Turtle is broken near line 4"),
        (PREFIXES + ':a s:prefLabel "A', "Turtle is broken|RDF cannot be read"),
        (PREFIXES + ":a s:broader " + "[ s:broader " * 2000, "RDF cannot be read"),
        (PREFIXES + ":a :b :c.", "no SKOS concepts"),
        (RDF_XML.format('<s:Concept rdf:about="a" rdf:ID="b"/>'), "RDF cannot be read"),
    ],
    ids=lambda value: value[:30],
)
def test_a_faulty_file_is_refused_with_its_cause(content, message):
    with pytest.raises(BadInput, match=message):
        read(content)


@pytest.mark.parametrize(
    ("module", "limit", "message"),
    [(tree, "MAX_TERMS", "2 terms"), (tree, "MAX_LABELS", "2 labels"), (reading, "MAX_BYTES", "MB")],
)
def test_a_file_past_a_limit_is_refused(monkeypatch, module, limit, message):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(BadInput, match=f"limit of .*{message}"):
        read("label\nA\nB\nC")


def test_nothing_is_fetched_and_no_entity_is_expanded():
    with serving({"/dtd": Answer('<!ENTITY e "Fetched">')}) as server:
        url = server.url("/dtd")
        concept = f'<s:Concept rdf:about="{url}"><s:prefLabel>{{}}</s:prefLabel></s:Concept>'
        doctype = f'<!DOCTYPE r SYSTEM "{url}">'
        assert read(doctype + RDF_XML.format(concept.format("A")))[0] == {1: tree.Term("A", uri=url)}
        for content in (
            doctype + RDF_XML.format(concept.format("A &e;")),
            doctype + '<node label="A &e;"/>',
            f'<!DOCTYPE r [<!ENTITY e SYSTEM "{url}">]>' + RDF_XML.format(concept.format("&e;")),
            '<!DOCTYPE r [<!ENTITY e "Expanded">]><node label="&e;"/>',
        ):
            with pytest.raises(BadInput, match="entity, and those are never expanded"):
                read(content)
        assert server.requests == []
