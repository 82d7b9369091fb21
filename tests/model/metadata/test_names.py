import pytest
from hypothesis import given

from editdesk.model.metadata.names import format_name, parse_name, parse_names
from tests.model.strategies import SEEDED, names


def brief(name):
    return f"{{{name['name']}}}" if "name" in name else "/".join(name.values())


@pytest.mark.parametrize("text", ["Lim SM", "S. M. Lim", "Lim, S.M.", "Lim, SM", "S.M.Lim", "Lim S.M.", "Lim,S M"])
def test_initials_read_alike_however_they_are_written(text):
    assert parse_name(text) == {"family": "Lim", "given": "S. M."}
    assert parse_names(text) == [{"family": "Lim", "given": "S. M."}]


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
    assert format_name({"family": "Lim", "given": "S. M."}) == "Lim, S. M."
    assert format_name({"family": "Ruiz Soto"}) == "Ruiz Soto,"
    assert format_name({"name": "Soil Survey, Ltd"}) == "{Soil Survey, Ltd}"


@SEEDED
@given(names)
def test_any_name_is_read_back(name):
    assert parse_name(format_name(name)) == name
