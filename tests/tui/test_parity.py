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
    "count": "batch.count counts.second_field",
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

NEEDS_NO_KEY = {"--json", "--yes", "--limit", "--dry-run", "--revision", "--pending", "--note", "--output"}
"""The screens page, preview and guard a save by themselves, list pending copies apart, and ask for notes and paths."""

READING = "--format --encoding --date-order"
ACCOUNT = "--role --institution --name --title --email --mail"
OPTIONS = {
    **{
        f"batch {name}": {"--with-embargoed": "catalogue.embargoed"}
        for name in ("set", "add", "remove", "replace", "fix")
    },
    **{f"batch {name}": {"--with-embargoed": "go.queue"} for name in ("submit", "commit")},
    **{name: {"--version": f"versions.{name}"} for name in ("revert", "correct", "withdraw", "reinstate", "download")},
    **{name: {"--version": "versions.take_down"} for name in ("take-down", "put-back")},
    **{name: {READING: "import.reading", "--column": "import.map"} for name in ("fields suggest", "match")},
    **{name: {"--not-duplicate": f"record.{name}"} for name in ("commit", "promote")},
    **{name: {"--with-embargoed": "catalogue.embargoed"} for name in ("search", "file fetch")},
    "show": {"--version": "editor.jump"},
    "count": {"--by": "batch.count", "--csv": "counts.export counts.copy", "--with-embargoed": "catalogue.embargoed"},
    "history": {"--actor --action --batch --since --until": "history.filter"},
    "inbox": {"--mark-read": "go.inbox"},
    "new": {
        "--file": "editor.attach",
        "--name": "files.attach_as",
        "--confidential": "editor.jump",
        "--template": "record.new",
    },
    "bring-back": {"--step": "history.bring_back"},
    "release": {"--force": "record.force-release"},
    "wait": {"--until": "record.wait"},
    "future": {"--collection": "record.future"},
    "lists save": {"--shared": "filter.save_list"},
    "lists remove": {"--shared": "filter.remove_list"},
    "templates save": {"--shared": "record.save_template"},
    "templates remove": {"--shared": "record.remove_template"},
    "access": {"--add": "access.add", "--remove": "access.remove"},
    "destruction approve": {"--on": "record.approve-destruction"},
    "redact": {"--in": "batch.redact"},
    "doi mint": {"--version": "versions.mint_doi"},
    "doi list": {"--failed": "record.list_dois"},
    "attach": {"--name": "files.attach_as", "--set": "files.set_details"},
    "file text": {"--version": "versions.read_file"},
    "import": {
        f"{READING} --file-access --policies": "import.reading",
        "--column": "import.map",
        "--update": "import.update",
        "--submit --publish": "import.submit import.publish",
        "--confidential --authority": "import.confidential",
    },
    "export": {"--format": "batch.export", "--with-embargoed": "catalogue.embargoed"},
    "harvest": {"--set --from --until": "import.harvest"},
    "batch unify": {"--to": "values.unify", "--with-embargoed": "values.embargoed"},
    "batch merge": {"--kind": "duplicates.merge_kind"},
    "batch not-duplicate": {"--kind": "duplicates.differ_kind"},
    "values": {"--with-embargoed": "values.embargoed"},
    "fields adopt": {"--from --with-embargoed": "fields.adopt"},
    "issues": {"--status": "tabs.next"},
    "ignore": {"--undo": "issues.reopen"},
    "duplicates": {"--kind": "duplicates.open_kind"},
    "merge": {"--take": "merge.step"},
    "not-duplicate": {"--undo": "record.compare_again"},
    "register": {
        READING: "import.reading",
        "--column": "import.map",
        "--async": "register.async",
        "--confidential --authority": "import.confidential",
    },
    "review list": {"--matched": "tabs.next"},
    "review rule": {"--candidate": "registry.next_candidate"},
    "vocabulary load": {"--root --encoding": "vocabularies.load"},
    "vocabulary add": {"--parent --code --uri": "vocabularies.add vocabularies.add_parent"},
    "vocabulary move": {"--parent": "vocabularies.move vocabularies.add_parent", "--top": "vocabularies.move_to_top"},
    "vocabulary remove": {"--all": "vocabularies.remove_vocabulary"},
    "adders add": {f"{ACCOUNT} --key": "people.add", "--grant --revoke": "people.rights"},
    "adders import": {"--role --institution": "people.import"},
    "adders change": {ACCOUNT: "people.change", "--grant --revoke": "people.rights", "--enable": "people.disable"},
}
"""For each command, its other options, and the ids of the screens' commands that offer the same choice."""


@pytest.fixture(scope="module")
def commands():
    return {" ".join(words): command for words, command in commands_in(Root())}


def test_every_command_has_a_counterpart_or_is_for_the_server(commands):
    assert sorted(commands) == sorted([*COUNTERPARTS, *ON_THE_SERVER])


def test_every_option_has_a_counterpart(commands):
    offered = {
        (name, max(option.opts, key=len))
        for name in COUNTERPARTS
        for option in commands[name].params
        if option.param_type_name == "option" and NEEDS_NO_KEY.isdisjoint(option.opts)
    }
    assert offered == {(name, flag) for name, table in OPTIONS.items() for flags in table for flag in flags.split()}


def test_every_counterpart_is_declared_by_a_screen():
    declared = {listing.command.id for listing in all_commands()}
    tables = (COUNTERPARTS, *OPTIONS.values())
    assert {one for table in tables for ids in table.values() for one in ids.split()} - declared == set()
