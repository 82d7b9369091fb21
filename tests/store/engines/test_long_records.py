"""Every word of a record is found, however many it has."""

import random

import pytest

from editdesk.desk.duplicates import pairs
from editdesk.desk.reading import listing
from editdesk.desk.workflow import create, edit
from tests.server.helpers import backup_of, needs_postgres, problems, restored, tamper
from tests.support import POSTGRES


def distinct_words(count, length, letters="abcdefghijklmnopqrstuvwxyz"):
    chance = random.Random(count)
    return ["".join(chance.choices(letters, k=length)) for _ in range(count)]


CROWD = "; ".join(f"{family.title()}, A. B. C." for family in distinct_words(5000, 9))
TEXTS = {
    "long words": distinct_words(9100, 60),
    "wide letters": distinct_words(5000, 64, "бвгджзклмнпрст"),
    "many words": distinct_words(40_000, 7),
    "one word often": [word for other in distinct_words(600, 7) for word in ("the", other)],
}


def found(desk, query):
    return listing.queue_ids(desk.contributor, query)


def test_the_abstract_is_found_after_five_thousand_creators(desk):
    crowded, other = desk.draft(creators=CROWD, description="Muons decay in peat."), desk.draft(description="Muons")
    last = CROWD.rpartition("; ")[2]
    for query in ("peat", 'description:"decay in peat"', f'hedgerows creator:"{last}" dec'):
        assert found(desk, query) == [crowded]
    assert found(desk, "muons") == [crowded, other]
    assert found(desk, "muons -peat") == [other]
    assert found(desk, "peat clay") == found(desk, "title:peat") == found(desk, '"c muons"') == []
    assert len(list(pairs.all_pairs(desk.contributor, "peat"))) == 1
    assert problems(desk) == []


@pytest.mark.parametrize("kind", TEXTS)
def test_any_phrase_of_a_long_text_is_found_until_the_text_goes(desk, kind):
    words = TEXTS[kind]
    record_id = desk.draft(description=" ".join(words))
    for start in [*range(0, len(words), len(words) // 6), len(words) - 2]:
        phrase = words[start : start + min(len(words) // 6 + 1, 1400)]
        assert found(desk, f'"{" ".join(phrase)}"') == [record_id]
        assert found(desk, f'"{" ".join(phrase)} soil"') == []
    assert found(desk, f"{words[1]} {words[-1][:6]}") == [record_id]
    assert problems(desk) == problems(desk, rebuild=True) == []
    edit.save(desk.contributor, record_id, {"description": "Short"})
    assert found(desk, words[-1]) == problems(desk) == []


def test_a_common_word_finds_a_long_record_too(desk):
    ids = [desk.draft() for _ in range(5)] + [desk.draft(description=" ".join(TEXTS["many words"]))]
    assert found(desk, "soil") == ids
    assert found(desk, "-soil") == []


@needs_postgres
def test_a_long_text_moves_from_sqlite_to_postgresql(desk, tmp_path, databases):
    with restored(backup_of(desk), tmp_path / "first", "") as first:
        record_id = first.draft(description=" ".join(TEXTS["long words"]))
        backup = backup_of(first)
    with restored(backup, tmp_path / "moved", databases.new()) as moved:
        assert found(moved, TEXTS["long words"][-1]) == [record_id]
        assert problems(moved) == []


@pytest.mark.parametrize("kind", ["many words", "one word often"])
def test_an_entry_that_is_cut_short_is_noticed_and_a_rebuild_completes_it(desk, kind):
    words = TEXTS[kind]
    record_id = create.new(desk.contributor, {"title": "Fen", "description": ", ".join(words)}).id
    store_only(desk, words[:100])
    assert len(problems(desk)) == 1
    assert problems(desk, rebuild=True) == []
    assert found(desk, f'"{words[-2]} {words[-1]}"') == [record_id]


def store_only(desk, words):
    """As the description of the desk's one record, in a single row of the index."""
    if not POSTGRES:
        return tamper(desk, f"UPDATE search SET description = '{' '.join(words)}'")
    coded = [(0, "fen"), (3, "_other"), *((30, word) for word in words)]
    vector = " ".join(f"''{word}''\\:{at} ''#{code}\\:{word}''\\:{at}" for at, (code, word) in enumerate(coded, 1))
    return tamper(desk, "DELETE FROM search WHERE rowid < 0", f"UPDATE search SET words = '{vector}'")


@needs_postgres
def test_verify_notices_a_lost_piece_and_a_stray_one(desk):
    kept, gone = (desk.draft(description=" ".join(TEXTS["one word often"])) for _ in range(2))
    tamper(desk, "CREATE TABLE spare AS SELECT * FROM search WHERE rowid = (SELECT min(rowid) FROM search)")
    edit.discard(desk.contributor, gone)
    tamper(desk, "DELETE FROM search WHERE rowid = -1", "INSERT INTO search SELECT * FROM spare", "DROP TABLE spare")
    lost, stray = problems(desk)
    assert kept in lost and "should have left" in stray
    assert problems(desk, rebuild=True) == []
