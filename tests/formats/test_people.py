"""Roles, affiliations and life dates, into and out of each format."""

import json

import bibtexparser
import pytest
from lxml import etree

from editdesk.model.metadata.names import format_name, parse_names
from editdesk.model.metadata.people import names_in
from tests.formats.importing import exported, imported


def people(values):
    """The creators and the contributors, as they are typed."""
    return tuple("; ".join(map(format_name, names_in(values.get(field)))) for field in ("creators", "contributor"))


def record(creators="", contributor="", **more):
    typed = {"creators": creators, "contributor": contributor}
    return {"title": "Fens", **more} | {k: [name.stored for name in parse_names(v)] for k, v in typed.items() if v}


def ris(kind, *lines):
    return "\n".join([f"TY  - {kind}", "TI  - Fens", *(line.replace(" ", "  - ", 1) for line in lines), "ER  - \n"])


def marcxml(*fields):
    def datafield(tag, *parts):
        subfields = "".join(f'<subfield code="{part[0]}">{part[1:]}</subfield>' for part in parts)
        return f'<datafield tag="{tag}" ind1="1" ind2=" ">{subfields}</datafield>'

    body = "".join(datafield(*field.split("$")) for field in ("245$aFens", *fields))
    return f'<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader>{body}</record>'


LIM, MOOR = {"family": "Lim", "given": "Su"}, {"family": "Moor", "given": "Tom"}
EPRINTS_MOOR = "<name><family>Moor</family><given>Tom</given></name>"
IMPORTS = {
    "RIS chapter": (
        ris("CHAP", "A2 Reed, Eve", "A3 Vos, An", "A4 Moor, Tom"),
        "",
        "Reed, Eve <role: editor>; Vos, An <role: series editor>; Moor, Tom <role: translator>",
    ),
    "RIS book": (
        ris("BOOK", "A2 Vos, An", "A3 Reed, Eve"),
        "",
        "Vos, An <role: series editor>; Reed, Eve <role: editor>",
    ),
    "RIS book with only A2": (ris("BOOK", "A2 Reed, Eve"), "", "Reed, Eve <role: editor>"),
    "RIS thesis": (
        ris("THES", "AU Lim, Su", "A3 Moor, Tom", "AD Leeds"),
        "Lim, Su <at: Leeds>",
        "Moor, Tom <role: supervisor>",
    ),
    "RIS addresses in turn": (
        ris("JOUR", "AU Lim, Su", "AD Leeds", "AD Ely", "AU Vos, An", "AD York"),
        "Lim, Su <at: Leeds> <at: Ely>; Vos, An <at: York>",
        "",
    ),
    "EndNote": (
        "%0 Edited Book\n%T Fens\n%A Reed, Eve\n%? Moor, Tom\n%+ Leeds\n",
        "Reed, Eve <role: editor> <at: Leeds>",
        "Moor, Tom <role: translator>",
    ),
    "PubMed": (
        "PMID- 1\nTI  - Fens\nFED - Reed, Eve\nED  - Reed E\nAD  - Ely\nFAU - Lim, Su\nAU  - Lim S\nAD  - Leeds;\n"
        "      York\nAUID- ORCID: 0000-0002-1825-0097\nFAU - Vos, An\nAU  - Vos A\nCN  - Fen Group\nAD  - Hull\n",
        "Lim, Su <0000-0002-1825-0097> <at: Leeds; York>; Vos, An; {Fen Group} <at: Hull>",
        "Reed, Eve <role: editor> <at: Ely>",
    ),
    "Web of Science": (
        "FN x\nVR 1.0\nPT J\nAF Lim, Su\n   Vos, An\nBE Reed, E\nTI Fens\n"
        "C1 [Lim, Su; Vos, An] Leeds.\n   [Vos, An] Ely.\nER\n",
        "Lim, Su <at: Leeds.>; Vos, An <at: Leeds.> <at: Ely.>",
        "Reed, E. <role: editor>",
    ),
    "BibTeX": (
        "@book{a, title={Fens}, editor={Reed, Eve}, translator={Moor, Tom}, editora={Vos, An}, editoratype={compiler}}",
        "",
        "Reed, Eve <role: editor>; Moor, Tom <role: translator>; Vos, An <role: compiler>",
    ),
    "CSL": (
        json.dumps(
            {"title": "Fens", "author": [LIM | {"affiliation": [{"name": "Fen &amp; Moor"}]}]}
            | {"editor-translator": [MOOR], "contributor": [LIM | {"contributorType": "Supervisor"}, MOOR]}
        ),
        "Lim, Su <at: Fen & Moor>",
        "Moor, Tom <role: editor>; Moor, Tom <role: translator>; Lim, Su <role: supervisor>; Moor, Tom",
    ),
    "MARC": (
        marcxml(
            "100$aLim, Su,$d1920-1999,$eillustrator,$eauthor.$uLeeds.",
            "700$aMoor, Tom$eGutachter$4dgs",
            "700$aReed, Eve,$eed. and tr.",
            "710$aFen Trust,$ecaterer.",
        ),
        "Lim, Su <at: Leeds> <dates: 1920-1999>",
        "Lim, Su <role: illustrator> <at: Leeds> <dates: 1920-1999>; Moor, Tom <role: supervisor>; "
        "Reed, Eve <role: editor>; Reed, Eve <role: translator>; {Fen Trust} <role: caterer>",
    ),
    "EPrints": (
        f"<eprints><eprint><title>Fens</title><editors><item>{EPRINTS_MOOR}<affiliation>Ely</affiliation></item>"
        f"</editors><contributors><item><type>http://www.loc.gov/loc.terms/relators/THS</type>{EPRINTS_MOOR}</item>"
        "</contributors></eprint></eprints>",
        "",
        "Moor, Tom <role: editor> <at: Ely>; Moor, Tom <role: supervisor>",
    ),
    "DSpace": (
        '<dublin_core><dcvalue element="title">Fens</dcvalue><dcvalue element="creator">Lim, Su, 1920-</dcvalue>'
        '<dcvalue element="contributor" qualifier="advisor">Moor, Tom</dcvalue>'
        '<dcvalue element="contributor" qualifier="other">Vos, An</dcvalue></dublin_core>',
        "Lim, Su <dates: 1920->",
        "Moor, Tom <role: supervisor>; Vos, An",
    ),
    "DSpace sheet": (
        'dc.title,dc.contributor.author,dc.contributor.advisor[en]\nFens,"Lim, Su, 1920-1999","Moor, Tom||Vos, An"\n',
        "Lim, Su <dates: 1920-1999>",
        "Moor, Tom <role: supervisor>; Vos, An <role: supervisor>",
    ),
    "sheet": (
        'Title,Author,Editor,Translator\nFens,"Lim, Su <at: Ely; Hull>","Reed, Eve||Vos, An","Moor, Tom"\n',
        "Lim, Su <at: Ely; Hull>",
        "Reed, Eve <role: editor>; Vos, An <role: editor>; Moor, Tom <role: translator>",
    ),
    "Scopus sheet": (
        "Title,Authors,Authors with affiliations,Affiliations\n"
        'Fens,Lim S.; Vos A.,"Lim S., Leeds, UK, Ely, UK; Vos A., Ely, UK","Leeds, UK; Ely, UK"\n',
        "Lim, S. <at: Leeds, UK> <at: Ely, UK>; Vos, A. <at: Ely, UK>",
        "",
    ),
    "JSON Lines by hand": (
        json.dumps({"metadata": {"title": "Fens", "creators": [LIM | {"affiliations": "Ely", "dates": 1920}]}}),
        "Lim, Su <at: Ely> <dates: 1920>",
        "",
    ),
}


@pytest.mark.parametrize("case", IMPORTS)
def test_an_import_keeps_what_its_source_says_of_each_person(case):
    content, *expected = IMPORTS[case]
    found = imported(content)
    assert ([people(values) for values in found.values], found.warnings) == ([tuple(expected)], [])


@pytest.mark.parametrize(
    ("content", "label"),
    [
        (ris("JOUR", "AU Lim, Su", "AU Vos, An", "AD Leeds"), "AD"),
        ("PMID- 1\nTI  - Fens\nAD  - Leeds\nFAU - Lim, Su\nFAU - Vos, An\n", "AD"),
        ("PMID- 1\nTI  - Fens\nFAU - Lim, Su\nFAU - Vos, An\nFIR - Reed, Eve\nAD  - Leeds\n", "AD"),
        ("FN x\nVR 1.0\nPT J\nAF Lim, Su\n   Vos, An\nTI Fens\nC1 Leeds\nER\n", "C1"),
        ('Title,Authors,Authors with affiliations\nFens,"Lim, Su; Vos, An",Leeds\n', "Authors with affiliations"),
    ],
)
def test_an_address_that_may_be_anyones_goes_to_extra(content, label):
    (values,) = imported(content).values
    assert (people(values)[0], values["extra"][label]) == ("Lim, Su; Vos, An", ["Leeds"])


BOOK = record(
    "Lim, Su <at: Leeds> <dates: 1920-1999>",
    "Reed, Eve <role: editor>; Moor, Tom <role: translator>; Pell, Ada <role: illustrator>",
    work_type="book",
)


def test_ris_calls_nobody_an_editor_who_is_none():
    lines = [line for line in exported("ris", BOOK).decode().splitlines() if line.startswith(("A", "ED"))]
    assert lines == ["AD  - Leeds", "AU  - Lim, Su", "ED  - Reed, Eve", "A4  - Moor, Tom"]


def test_bibtex_has_a_list_for_each_role():
    (entry,) = bibtexparser.parse_string(exported("bibtex", BOOK).decode()).entries
    found = [entry[key] for key in ("author", "editor", "translator", "editora", "editoratype")]
    assert found == ["Lim, Su", "Reed, Eve", "Moor, Tom", "Pell, Ada", "illustrator"]


def test_csl_has_a_variable_for_each_role():
    (item,) = json.loads(exported("csl-json", BOOK))
    found = [name["family"] for key in ("author", "editor", "translator", "illustrator") for name in item[key]]
    assert (found, item["author"]) == (["Lim", "Reed", "Moor", "Pell"], [LIM])


def test_eprints_has_editors_and_typed_contributors():
    eprint = etree.fromstring(exported("eprints", BOOK))[0]
    assert [name.text for name in eprint.iterfind("{*}editors//{*}family")] == ["Reed"]
    assert [kind.text[-12:] for kind in eprint.iterfind("{*}contributors//{*}type")] == ["relators/TRL", "relators/ILL"]


def test_marc_needs_no_field_of_ours_for_people():
    found = etree.fromstring(exported("marcxml", BOOK))
    names = [field for field in found.iter("{*}datafield") if field.get("tag") in ("100", "700")]
    assert ["$".join(part.get("code") + part.text for part in field) for field in names[:3]] == [
        "aLim, Su$d1920-1999$uLeeds$4aut",
        "aReed, Eve$eeditor$4edt",
        "aMoor, Tom$etranslator$4trl",
    ]
    assert "<role:" not in "".join(found.itertext())


def test_dublin_core_keeps_life_dates():
    assert people(imported(exported("dc", BOOK)).values[0])[0] == "Lim, Su <dates: 1920-1999>"


@pytest.mark.parametrize(("format", "line"), [("ris", "A2  - Reed, Eve"), ("bibtex", "editor = {Reed, Eve}")])
def test_contributors_without_roles_leave_as_editors(format, line):
    assert line in exported(format, record(contributor="Reed, Eve")).decode()


@pytest.mark.parametrize("format", ["ris", "bibtex", "csl-json", "eprints", "marc", "marcxml", "jsonl", "csv"])
@pytest.mark.parametrize(
    "values",
    [
        BOOK,
        record(contributor="Reed, Eve"),
        record("Reed, Eve <role: editor>; Vos, An <role: editor>"),
        record(contributor="Vos, An <role: composer>"),
        record("Lim, Su <at: Leeds>", extra={"AD": ["Leeds", "Ely"]}),
        record("Lim, Su", extra={"AD": ["Ely"]}),
        record(contributor="; ".join(f"Vos, An <role: {role}>" for role in ("cook", "actor", "singer", "printer"))),
    ],
)
def test_people_come_back_as_they_were(format, values):
    (found,) = imported(exported(format, values)).values
    assert people(found) == people(values)
    assert found.get("extra", {}).get("AD") == values.get("extra", {}).get("AD")
