from editdesk.matching.people import Person, people_of


def test_roles_and_affiliations_are_no_part_of_a_name():
    moor = {"family": "Moor", "given": "Tom", "affiliations": ["Fen Trust"], "dates": "1920-"}
    values = {"contributor": [moor | {"role": "editor"}, moor | {"role": "translator"}]}
    assert people_of(values) == [Person(("moor",), "Tom")]
