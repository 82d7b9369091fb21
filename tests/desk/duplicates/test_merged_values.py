"""A merge keeps all that either record says of a person or a value, and says it once."""

import pytest

from editdesk.desk.duplicates import merge, unmerge
from editdesk.desk.reading import records
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.field_text import format_entry, parse_entry
from tests.cli.running import answer

ONE, OTHER = "<0000-0002-1825-0097>", "<0000-0001-5109-3700>"
# The survivor's, the loser's, and what comes of them; None where both stay as they are.
PEOPLE = [
    ("Marlow, T.", f"Marlow, Tom {ONE}", f"Marlow, Tom {ONE}"),
    (f"Marlow, T. {ONE}", "Marlow, Tom", f"Marlow, Tom {ONE}"),
    ("Marlow, Tom", f"Marlow, T. R. {ONE}", f"Marlow, Tom R. {ONE}"),
    ("Marlow,", "Marlow, Tom", "Marlow, Tom"),
    (
        "Moor, T. <at: Leeds> <dates: 1920->",
        "Moor, Tom <role: editor> <at: York> <dates: 1920-1999>",
        "Moor, Tom <role: editor> <at: Leeds> <at: York> <dates: 1920-1999>",
    ),
    ("Moor, T. <role: advisor>", "Moor, Tom <role: supervisor>", "Moor, Tom <role: advisor>"),
    ("Moor, T.; Moor, T. <role: artist>", "Moor, T. <role: artist>", "Moor, T.; Moor, T. <role: artist>"),
    ("Moor, Tom <role: editor>", "Moor, Tom <role: translator>", None),
    ("Moor, Tom <dates: 1920-1999>", "Moor, Tom <dates: 1951->", None),
    ("MARLOW, TOM", "Marlow, Tom", "Marlow, Tom"),
    ("Müller, Jörg; van der Veen, Jan", "Mueller, J.; Veen, J. van der", "Müller, Jörg; van der Veen, Jan"),
    ("Mueller, J.; Veen, J. van der", "Müller, Jörg; van der Veen, Jan", "Müller, Jörg; van der Veen, Jan"),
    ("Mueller, Joerg", "Müller, Jörg", "Müller, Jörg"),
    ("Müller, Jörg", "M\ufffdller, J\ufffdrg", "Müller, Jörg"),
    ("Veen, J. van der", "Veen, Jan", "Veen, Jan van der"),
    ("García, Gabriel", "García Márquez, G.", "García Márquez, Gabriel"),
    ("Márquez, Gabriel García", "García Márquez, G.", "García Márquez, Gabriel"),
    ("Márquez, G. G.", "García Márquez, G.", "García Márquez, G."),
    ("Pozzi, Giuseppe", "Pozzi, Guiseppe", "Pozzi, Giuseppe"),
    ("O'Brien, Chris", "OBrien, Christopher", "O'Brien, Christopher"),
    ("Roux, J.-P.", "Roux, Jean-Pierre", "Roux, Jean-Pierre"),
    ("Wang, X. M.", "Wang, Xiaoming", "Wang, Xiaoming"),
    ("Wang, Xiao-Ming", "Wang, Xiaoming", "Wang, Xiao-Ming"),
    ("Hale, Robert", "Hale, J. Robert", "Hale, J. Robert"),
    ("Reed, Tom", "Reed, T., Jr.", "Reed, Tom, Jr."),
    ("Osei, Kofi", f"Kofi, Osei {ONE}", f"Osei, Kofi {ONE}"),
    ("Osei, K.", "Kofi, Osei", "Kofi, Osei"),
    ("山田, 太郎", f"山田太郎 {ONE}", f"山田, 太郎 {ONE}"),
    (f"Quill, A. {ONE}", f"Thorne, Ann {ONE}", f"Quill, Ann {ONE}"),
    ("{WHO}", "{World Health Organization}", "{World Health Organization}"),
    ("{The Soil Survey}", "{Soil survey}", "{The Soil Survey}"),
    ("Anonymous", "ANONYMOUS", "Anonymous"),
    ("John, Peter John", "John, P.", "John, Peter John"),
    ("Wang, L.; Wang, Li", "Wang, Li; Wang, Lei", "Wang, Lei; Wang, Li"),
    ("Wang, L.; Wang, L.", f"Wang, Li {ONE}; Wang, Lei {OTHER}", f"Wang, Li {ONE}; Wang, Lei {OTHER}"),
    (f"Li, Y. {ONE}; Li, Y. {OTHER}", f"Li, Yan {OTHER}; Li, Yi {ONE}", f"Li, Yi {ONE}; Li, Yan {OTHER}"),
    ("Chen, Y.; Cheng, Y.", "Cheng, Yu; Chen, Yi", "Chen, Yi; Cheng, Yu"),
    ("Petrov, A.", f"Petrova, Anna {ONE}", f"Petrova, Anna {ONE}"),
    ("Cheng, Yu", "Chen, Y.", "Cheng, Yu"),
    ("Osei, K.; Hansen, Jan", "Jansen, Jan", None),
    (f"Wang, Wei {ONE}", f"Wang, Wei {OTHER}", None),
    (f"Müller, J. {ONE}", f"Mueller, J. {OTHER}", None),
    ("Osei, K.; Wang, Li; Wang, Lei", f"Wang, L. {ONE}", None),
    ("Wang, Di", "Wang, Li", None),
    ("Wang, Xiaoming", "Wang, Xiaoling", None),
    ("Ross, Paul", "Ross, Paula", None),
    ("Ross, J. A.", "Ross, J. B.", None),
    ("Reed, Tom, Jr.", "Reed, Tom, Sr.", None),
    ("Thomas, Ann", "Reed, Thomas", None),
    ("{University of York}", "{New York University}", None),
    ("{Working Group A}", "{Working Group B}", None),
    ("York, A.", "{University of York}", None),
]
TEXTS = [
    ("language", "en; ger", "eng; de; English; EN; fra; French", "en; ger; fra"),
    ("language", "pt; en-GB", "pt-BR; en; en_US", "pt-BR; en-GB; en_US"),
    ("isbn", "0-306-40615-2", "9780306406157; ISBN 978-0-306-40615-7", "0-306-40615-2"),
    ("isbn", "9780306406157", "0306406152 (pbk.)", "0306406152 (pbk.)"),
    ("issn", "0378-5955", "ISSN 03785955; 2049-3630", "0378-5955; 2049-3630"),
    ("identifier", "pmid:123; hdl:1/2", "PubMed 123; https://hdl.handle.net/1/2", "pmid:123; hdl:1/2"),
    ("identifier", "doi:10.1234/A", "https://doi.org/10.1234/a", "doi:10.1234/A"),
    ("identifier", "TR 1.23; arXiv:2101.00001v1", "TR 12.3; arXiv:2101.00001v2", None),
    ("related_url", "http://www.Example.org/a/", "https://example.org/a", "http://www.Example.org/a/"),
    ("related_url", "https://example.org/aB", "https://example.org/Ab; https://example.org/a/B", None),
    ("keyword", "Soil", "peat; Peat.; soil", "Soil; peat"),
]


def merged(desk, field, kept, offered, picks=None):
    survivor, loser = desk.draft("One", **{field: kept}), desk.draft("Two", **{field: offered})
    return format_entry(field, merge.merge(desk.contributor, loser, survivor, picks).values[field])


@pytest.mark.parametrize(("field", "picks"), [("creators", None), ("contributor", {"contributor": "both"})])
def test_each_person_stands_once_with_all_that_is_known(desk, field, picks):
    found = [merged(desk, field, kept, offered, picks) for kept, offered, _ in PEOPLE]
    assert found == [expected or f"{kept}; {offered}" for kept, offered, expected in PEOPLE]


def test_a_value_written_in_two_ways_stands_once(desk):
    found = [merged(desk, field, kept, offered) for field, kept, offered, _ in TEXTS]
    assert found == [expected or f"{kept}; {offered}" for _, kept, offered, expected in TEXTS]


def test_the_command_enriches_a_person_and_unmerging_takes_that_back(desk):
    survivor, loser = desk.live(creators="Marlow, T."), desk.live(creators=f"Marlow, Tom {ONE}")
    shown = answer(desk, "merge", loser, survivor, "--take", "creators=both", "--yes")
    assert shown["metadata"]["creators"] == parse_entry(BUILT_IN["creators"], f"Marlow, Tom {ONE}")
    unmerge.unmerge(desk.admin, loser)
    assert records.show(desk.guest, survivor).values["creators"] == parse_entry(BUILT_IN["creators"], "Marlow, T.")


def test_a_long_list_in_another_order_is_not_doubled(desk):
    families = ["".join("bcdfghklmn"[int(digit)] + "a" for digit in f"{number:04}").title() for number in range(2000)]
    kept, offered = ("; ".join(f"{family}, {given}" for family in families) for given in ("T.", "Tom"))
    assert merged(desk, "creators", kept, "; ".join(offered.split("; ")[::-1])) == offered
