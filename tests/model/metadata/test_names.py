import pytest
from hypothesis import given
from hypothesis import strategies as st

from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.field_text import format_entry, parse_entry
from editdesk.model.metadata.name_tags import name_fault
from editdesk.model.metadata.names import format_name, parse_name, parse_names
from editdesk.model.metadata.people import Name, names_in
from tests.model.strategies import SEEDED, names, names_with_details


def brief(name):
    return f"{{{name.organisation}}}" if name.organisation else "/".join(name.texts)


@pytest.mark.parametrize("text", ["Lim SM", "S. M. Lim", "Lim, S.M.", "Lim, SM", "S.M.Lim", "Lim S.M.", "Lim,S M"])
def test_initials_read_alike_however_they_are_written(text):
    assert parse_name(text) == Name("Lim", "S. M.")
    assert parse_names(text) == [Name("Lim", "S. M.")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Jan van der Berg", "van der Berg/Jan"),
        ("van der Berg J", "van der Berg/J."),
        ("Van Tran", "Tran/Van"),
        ("Ana De Souza", "De Souza/Ana"),
        ("Ruiz Soto, Ana María", "Ruiz Soto/Ana María"),
        ("Sartre J-P", "Sartre/J.-P."),
        ("Tom Reed Jr.", "Reed/Tom, Jr."),
        ("Reed, Jr., Tom", "Reed/Tom, Jr."),
        ("Reed Jr., Tom", "Reed/Tom, Jr."),
        ("Reed TW 3rd", "Reed/T. W., 3rd"),
        ("REED, ANN", "REED/ANN"),
        ("K, Osei", "K/Osei"),
        ("Center, D.", "Center/D."),
        ("Plato", "Plato"),
        ("王小明", "王小明"),
        ("{Hedge & Ditch, Ltd}", "{Hedge & Ditch, Ltd}"),
        ("Peat and Fen Research Council", "{Peat and Fen Research Council}"),
        ("University of Fenland, Ely", "{University of Fenland, Ely}"),
        ("Marlow, T. <0000-0002-1825-0097>", "Marlow/T./0000-0002-1825-0097"),
        ("T. Marlow <https://orcid.org/0000-0002-1825-0097>", "Marlow/T./0000-0002-1825-0097"),
    ],
)
def test_one_name(text, expected):
    assert [brief(name) for name in parse_names(text)] == [expected]


@pytest.mark.parametrize(
    "text",
    [
        "Lim, S.M.; Tan, K.",
        "Lim SM, Tan K.",
        "Lim S.M., Tan K., et al.",
        "Lim, S.M., Tan, K.",
        "Lim, S. M., & Tan, K.",
        "S. M. Lim, K. Tan",
        "S. M. Lim and K. Tan",
        "Lim, SM||Tan, K",
        "Lim SM\nTan K",
        "Lim S. M.Tan K.",
        "Lim S. M.Tan K.et al.",
        "LimS.M.TanK.",
    ],
)
def test_lists(text):
    assert [brief(name) for name in parse_names(text)] == ["Lim/S. M.", "Tan/K."]


def test_run_together_lists_keep_particles_suffixes_and_long_initials():
    found = parse_names("ReedT.W.Jr.van den BergM.PetrovIuNO'DeaM.H.HOLTR.E.")
    assert list(map(brief, found)) == ["Reed/T. W., Jr.", "van den Berg/M.", "Petrov/IuN", "O'Dea/M. H.", "HOLT/R. E."]


def test_a_suffix_before_run_together_initials_leaves_the_family_name():
    assert list(map(brief, parse_names("Reed III T. W.Holt Jr R."))) == ["Reed/T. W., III", "Holt/R., Jr"]


def test_a_name_is_written_plainly_where_that_is_safe():
    assert format_name(Name("Lim", "S. M.")) == "Lim, S. M."
    assert format_name(Name("Ruiz Soto")) == "Ruiz Soto,"
    assert format_name(Name(organisation="Soil Survey, Ltd")) == "{Soil Survey, Ltd}"


@SEEDED
@given(names.map(Name.of))
def test_any_name_is_read_back(name):
    assert parse_name(format_name(name)) == name


ORCID = "0000-0002-1825-0097"
MOOR = Name("Moor", "Tom", orcid=ORCID, role="translator", affiliations=("Leeds, UK; Fen and Moor",), dates="1920-")


@pytest.mark.parametrize(
    "text",
    [
        f"Moor, Tom <{ORCID}> <role: translator> <at: Leeds, UK; Fen and Moor> <dates: 1920->",
        f"Tom Moor<dates:1920-><AT: Leeds, UK\\; Fen and Moor> <https://orcid.org/{ORCID}> <role: translator>",
    ],
)
def test_tags_come_in_any_order_and_never_split_a_person(text):
    assert parse_name(text) == MOOR
    for between in ("; ", "\n", " and ", ", ", "||"):
        assert parse_names(f"Lim, Su; {text}{between}{{Fen Trust}} <role: funder>") == [
            Name("Lim", "Su"),
            MOOR,
            Name(organisation="Fen Trust", role="funder"),
        ]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Moor, Tom <rolle: x>", "<rolle: x> is not a known tag"),
        (f"Moor, Tom <{ORCID}> <rolle: x; y> <at: Leeds>", "<rolle: x; y> is not a known tag"),
        (f"Moor, Tom <translator> <{ORCID}>", "translator is not an ORCID"),
        ("{Fen Trust} <rolle: x>", "<rolle: x> is not a known tag"),
        (f"{{Fen Trust}} <{ORCID}>", "only a person has an ORCID"),
        (f"Moor, Tom <{ORCID}> <0000-0001-5109-3700>", "more than one ORCID"),
        ("Moor, Tom <role: editor> <role: translator>", "has a second <role: …>"),
        ("Moor, Tom <at: Leeds", "not closed"),
        ("<role: editor>", "follows no name"),
    ],
)
def test_a_faulty_tag_is_kept_and_pointed_out(text, fault):
    (name,) = names_in(value := parse_entry(BUILT_IN["creators"], text))
    assert fault in name_fault(name)
    assert parse_entry(BUILT_IN["creators"], format_entry("creators", value)) == value


@SEEDED
@given(st.lists(names_with_details, min_size=1, max_size=3))
def test_any_details_are_read_back(stored):
    assert parse_entry(BUILT_IN["creators"], format_entry("creators", stored)) == stored
    for name in names_in(stored):
        assert parse_name(format_name(name)) == name
