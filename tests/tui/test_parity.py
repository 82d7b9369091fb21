"""Whatever an editor or a coordinator can do by command can be done in the screens."""

import pytest

from editdesk.cli.command_classes import commands_in
from editdesk.cli.help_sections import Root
from editdesk.tui.key_reference import all_commands

ON_THE_SERVER = {"demo", "serve", "init", "maintain", "verify", "backup", "restore", "ssh authorized-keys", "ssh serve"}
"""For whoever runs the machine, or for cron and sshd."""

RECORD_ACTIONS = (
    *("claim", "submit", "recall", "send-back", "comment", "hand-over", "take-over", "hold", "future", "commit"),
    *("new", "revise", "clone", "discard", "delete", "archive", "promote", "wait", "assign"),
)
COUNTERPARTS = {name: f"record.{name}" for name in RECORD_ACTIONS} | {
    "show": "record.open app.go_to",
    "queue": "go.queue",
    "deposits": "go.deposits",
    "lists save": "filter.save_list",
    "lists list": "tabs.next",
    "lists show": "tabs.next",
    "lists remove": "filter.remove_list",
    "templates save": "record.save_template",
    "templates list": "record.new",
    "templates remove": "record.remove_template",
    "batch assign": "record.assign",
    "adders import": "people.import",
    "mail list": "go.outbox",
    "mail send": "outbox.send",
    "search": "go.catalogue",
    "count": "batch.count counts.second_field counts.copy",
    "children": "access.open",
    "versions": "editor.jump versions.mark",
    "compare": "versions.mark",
    "history": "go.history record.history history.filter",
    "inbox": "go.inbox",
    "suggest": "catalogue.suggest",
    "set": "record.edit editor.save",
    "revert": "versions.revert",
    "bring-back": "history.bring_back",
    "release": "record.release record.force-release",
    "access": "access.add access.remove",
    "correct": "versions.correct",
    "withdraw": "versions.withdraw",
    "reinstate": "versions.reinstate",
    "destruction approve": "record.approve-destruction",
    "destruction revoke": "record.revoke-destruction",
    "destruction run": "record.destruct",
    "doi mint": "record.mint-doi versions.mint_doi",
    "doi list": "record.list_dois",
    "attach": "editor.attach",
    "detach": "files.detach",
    "download": "files.download versions.download",
    "file set": "files.set_details",
    "file text": "record.read_file",
    "file fetch": "batch.fetch",
    "take-down": "files.take_down record.take-down",
    "put-back": "files.put_back record.put-back",
    "redact": "batch.redact",
    "import": "import.drafts import.submit import.publish import.map import.reading import.confidential import.update",
    "fields suggest": "import.suggest",
    "export": "batch.export",
    "build": "import.build",
    "harvest": "import.harvest",
    "batch set": "batch.set",
    "batch add": "batch.add",
    "batch remove": "batch.remove",
    "fields list": "go.fields",
    "fields adopt": "fields.adopt",
    "batch replace": "batch.replace",
    "batch fix": "batch.fix issues.fix",
    "batch unify": "values.unify",
    "batch submit": "batch.submit",
    "batch commit": "batch.commit record.commit_collection",
    "batch undo": "batches.undo batch.undo_last",
    "batch list": "go.batches",
    "values": "go.values values.field values.among",
    "vocabulary load": "vocabularies.load",
    "vocabulary list": "go.vocabularies",
    "vocabulary show": "go.vocabularies tree.open",
    "vocabulary add": "vocabularies.add vocabularies.add_at_top",
    "vocabulary rename": "vocabularies.rename",
    "vocabulary move": "vocabularies.move vocabularies.move_to_top vocabularies.add_parent",
    "vocabulary remove": "vocabularies.remove_term vocabularies.remove_vocabulary",
    "audit": "issues.audit issues.audit_some",
    "issues": "go.issues issues.filter",
    "ignore": "issues.ignore issues.reopen",
    "rules check": "issues.rules rules.try",
    "duplicates": "go.duplicates",
    "merge": "duplicates.merge batch.merge merge.merge merge.step",
    "duplicate-kinds": "duplicates.open_kind duplicates.next_example",
    "batch merge": "duplicates.merge duplicates.merge_kind",
    "batch not-duplicate": "duplicates.differ duplicates.differ_kind",
    "merges": "go.duplicates",
    "unmerge": "duplicates.unmerge",
    "not-duplicate": "duplicates.differ merge.differ duplicates.undo",
    "match": "registry.request",
    "register": "register.now register.async",
    "token": "registry.token",
    "review list": "go.registry",
    "review rule": "registry.match registry.distinct registry.next_candidate",
    "review answer": "registry.answer_match registry.answer_promote",
    "review carry": "registry.carry",
    "adders add": "people.add",
    "adders list": "go.people",
    "adders change": "people.change people.rights app.own_mail",
    "adders disable": "people.disable",
    "institutions add": "people.add_institution",
    "institutions list": "go.people",
    "report": "go.report",
    "ssh add-key": "people.add_key",
    "ssh remove-key": "people.remove_key",
    "ssh keys": "go.people",
}
"""Each command, and the ids of the screens' commands that do its work."""


@pytest.fixture(scope="module")
def commands():
    return {" ".join(words): command for words, command in commands_in(Root())}


def test_every_command_has_a_counterpart_or_is_for_the_server(commands):
    assert sorted(commands) == sorted([*COUNTERPARTS, *ON_THE_SERVER])


def test_every_counterpart_is_declared_by_a_screen():
    declared = {listing.command.id for listing in all_commands()}
    assert {one for ids in COUNTERPARTS.values() for one in ids.split()} - declared == set()
