"""A guest gets the same from a desk with staff-only values as from one that never had them, or their fields."""

import random

from editdesk.desk.workflow import commit, edit, review
from editdesk.model import record_ids
from tests.cli.running import answer, run
from tests.support import StaffedDesk, copy_desk

PUBLIC = '[fields.school]\nvocabulary = "schools"\n'
FORMER = "[fields.remark]\n"
STAFF_ONLY = """
[fields.budget]
staff_only = true
repeats = true
vocabulary = "budgets"
from = ["local.cost-centre"]
[fields.examiner]
kind = "name"
staff_only = true
"""
SECRETS = {
    "budget": "Slush ∞",
    "examiner": "Quill, Ida <0000-0002-1825-0097> <at: Zenda>",
    "remark": "dubious peat",
}
SECRET_LABELS = "Local.Cost-Centre[en]: kickback reeds ©; budget: overspent"
QUERIES = [
    *("", "slush", "slu", "s", "quill", "zenda", "dubious", "kickback", "kick", "overspent", "reeds", "peat", "∞", "©"),
    *("-slush", "-reeds", "-kickback", '"kickback reeds"', "(slush OR nothing)", "extra:kickback", "extra:reeds"),
    *("extra=overspent", "has:extra", "missing:extra", "budget:slush", "budget=sl", "has:budget", "missing:remark"),
    *(
        "has:orcid",
        "orcid:0000",
        "affiliation:zenda",
        "has:affiliation",
        "sort:budget",
        "sort:remark",
        "botany",
        "budge:x",
    ),
]


def filled(template, folder, databases, monkeypatch, secrets):
    source = random.Random(7)
    monkeypatch.setattr(record_ids, "random_hex", lambda digits: source.randbytes(digits // 2).hex())
    desk = StaffedDesk(copy_desk(template, folder, databases))
    desk.declare(PUBLIC + (STAFF_ONLY + FORMER) * secrets)
    desk.load_vocabulary("schools", "label\nBotany\n")
    hidden = {}
    if secrets:
        desk.load_vocabulary("budgets", "code,label\nsl,Slush ∞\n")
        hidden = SECRETS | {"extra": SECRET_LABELS}
    ids = [
        desk.live("Only secrets", **hidden),
        desk.live("Some of each", school="Botany", **hidden | {"extra": f"shelf: reeds; {hidden.get('extra', '')}"}),
        desk.live("Peat", extra="shelf: sedge"),
    ]
    edit.revise(desk.admin, ids[0])
    edit.save(desk.admin, ids[0], {"volume": "2"} | dict.fromkeys(hidden, ""))
    review.submit(desk.admin, ids[0])
    commit.commit(desk.admin, ids[0])
    ids.append(desk.live("Secrets still", **hidden))
    desk.declare(PUBLIC + STAFF_ONLY * secrets)
    return desk, ids


def commands(ids):
    for query in QUERIES:
        yield from (("search", "--", query), ("count", "--by", "school", "--", query))
    for record_id in ids:
        yield from (("show", record_id), ("show", record_id, "--version", "1"), ("history", record_id))
    yield ("compare", ids[0], "1", "2")
    for name in ("budget", "budgt", "examiner", "remark"):
        yield from (("values", name), ("count", "--by", name), ("suggest", "title=A", f"{name}=x"))
    for name in ("ris", "bibtex", "csl-json", "csv", "marc", "marcxml", "dc", "eprints", "jsonl"):
        yield ("export", "--format", name)
    yield from (("fields", "list"), ("vocabulary", "list"), ("vocabulary", "show", "budgets"))


def test_a_guest_cannot_tell_the_two_desks_apart(staffed_template, tmp_path, databases, monkeypatch):
    (plain, ids), (secret, same_ids) = (
        filled(staffed_template, tmp_path / str(secrets), databases, monkeypatch, secrets) for secrets in (False, True)
    )
    assert ids == same_ids
    for words in commands(ids):
        for flags in ((), ("--json",)):
            first, second = (run(desk, *flags, *words, who="guest", over_ssh=True) for desk in (plain, secret))
            assert first == second, words
    assert [one["id"] for one in answer(secret, "search", "reeds", who="guest")] == [ids[1]]
    for query in ("slush", "zenda", "dubious", "kickback", "extra:overspent", "∞", "budget=sl"):
        assert len(answer(secret, "search", query, who="student")) == 2, query
    assert answer(secret, "show", ids[3], who="student")["metadata"]["remark"] == "dubious peat"
    for desk in (plain, secret):
        desk.close()
