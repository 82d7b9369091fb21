"""A whole desk leaves in each format that carries files, and comes into a new desk."""

import base64
import io
import json
import tempfile
from contextlib import closing, suppress
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from editdesk.desk.imports import from_files
from editdesk.desk.reading import export, listing, records
from editdesk.desk.workflow import commit
from editdesk.formats.writing import CARRY_FILES
from editdesk.model.errors import NotFound
from editdesk.model.files.details import ACCESSES, FILE_VERSIONS
from editdesk.model.metadata.fields import LICENCES
from editdesk.model.results.exchange import ImportOptions
from tests.formats.test_round_trips import as_held
from tests.model.strategies import SEEDED, lines
from tests.model.strategies import records as any_values
from tests.support import MONDAY, StaffedDesk, carried, copy_desk

LOCAL_FIELDS = "[fields.shelf]\nrepeats = true\n[fields.donor]\nstaff_only = true\n"
DONOR = "Lady Ottoline Unseen"
READERS = ("guest", "outsider", "editor")
EMBARGOES = st.sampled_from(["2020-01-01", "2031-01-01", "2033-01-01"])
DETAILS = st.fixed_dictionaries(
    {"access": st.sampled_from(ACCESSES)},
    optional={
        "embargo_until": EMBARGOES,
        "licence": st.sampled_from(LICENCES) | lines,
        "version": st.sampled_from(FILE_VERSIONS),
        "description": lines,
    },
)
FILES = st.dictionaries(st.sampled_from(["a.txt", 'é "b".txt', "contents", "handle", "c d.csv"]), DETAILS, max_size=3)
OWN = st.fixed_dictionaries({}, optional={"shelf": st.just(["A; 12", "B"]), "donor": st.just(DONOR)})
SECRET = st.sampled_from([{}, {}, {}, {"confidential": True, "authority": "MAIN"}])
VALUES = st.builds(
    lambda values, own, secret: as_held(values | own | secret, controls=False),
    any_values(parent=None, confidential=None, authority=None, embargo_until=EMBARGOES),
    OWN,
    SECRET,
)


def as_line(values, files):
    entries = [
        {"name": name, "content": base64.b64encode(name.encode()).decode(), **details}
        for name, details in json.loads(json.dumps(files).replace("\\u001b", "?")).items()
    ]
    return json.dumps({"metadata": values, "files": entries}) + "\n"


def filled(desk, content):
    """Whatever is held back is committed too, as a careless editor might."""
    desk.declare(LOCAL_FIELDS)
    result = from_files.import_files(desk.admin, [carried("all", content)], options=ImportOptions(publish=True))
    for copy in listing.queue(desk.admin):
        commit.commit(desk.admin, copy.id, not_duplicate=True)
    return result.records


def described(desk, record_id):
    view = records.show(desk.admin, record_id)
    files = {
        one.name: (one.sha256, one.details.licence, one.details.version, one.details.description) for one in view.files
    }
    return view.values, files


def to_be_had(desk, record_ids):
    """Who may have which file of which record, before, between and after the embargoes."""
    had = set()
    for year in (2030, 2032, 2034):
        desk.clock.now = MONDAY.replace(year=year)
        for reader in READERS:
            for place, record_id in enumerate(record_ids):
                with suppress(NotFound):
                    files = records.show(desk.session(reader), record_id).files
                    had |= {(year, reader, place, file.name) for file in files}
    return had


@pytest.mark.parametrize("format_name", CARRY_FILES)
@settings(SEEDED, max_examples=3, phases=[Phase.generate])
@given(st.lists(st.tuples(VALUES, FILES), min_size=6, max_size=6))
def test_no_value_is_lost_and_no_file_is_more_open(staffed_template, databases, format_name, held):
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(StaffedDesk(copy_desk(staffed_template, Path(folder, "old"), databases))) as old,
        closing(StaffedDesk(copy_desk(staffed_template, Path(folder, "new"), databases))) as new,
    ):
        old_ids, out = filled(old, "".join(as_line(*one) for one in held)), io.BytesIO()
        assert export.export(old.admin, format_name, out).records == len(held)
        new_ids = filled(new, out.getvalue())
        assert [described(new, one) for one in new_ids] == [described(old, one) for one in old_ids]
        assert all(DONOR not in str(view.values) for view in listing.search(new.guest))
        before, after = to_be_had(old, old_ids), to_be_had(new, new_ids)
        assert after <= before
        assert {one for one in before if one[0] == 2030 and one[1] == "guest"} <= after


def test_the_formats_that_carry_files_are_these():
    assert set(CARRY_FILES) == {"eprints", "saf", "jsonl"}
