"""Records for people to read."""

from collections.abc import Iterator

from editdesk.cli.layout import clipped, labelled, listed_id
from editdesk.cli.output import Heading
from editdesk.cli.shared_answers import change_line, standing
from editdesk.model.metadata.field_text import display_entry
from editdesk.model.metadata.fields import FIELDS
from editdesk.model.metadata.validation import in_a_sentence
from editdesk.model.results.views import Details, RecordView, Tombstone
from editdesk.model.text import counted, one_line

QUEUE_HEADINGS = ("ID", "Progress", "Owner", "!", "Title")
CATALOGUE_HEADINGS = ("ID", "Year", "Creator", "Title")


def queue_row(record: RecordView) -> tuple[object, ...]:
    copy = record.pending
    return listed_id(record.id), copy and copy.progress, copy and copy.owner, record.flags or "", record.title


def catalogue_row(record: RecordView) -> tuple[object, ...]:
    first, *others = record.values.get("creators") or [{}]
    creator = clipped(first.get("family") or first.get("name", ""), 16) + (" et al." if others else "")
    marks = {"withdrawn": record.state == "withdrawn", "confidential": record.values.get("confidential")}
    title = "".join(f"({mark}) " for mark, applies in marks.items() if applies) + record.title
    return listed_id(record.id), record.values.get("published_date", "")[:4], creator, title


def shown_lines(shown: Details | Tombstone) -> Iterator[str]:
    if isinstance(shown, Tombstone):
        yield f"That record has been deleted; its ID now leads to {shown.id}."
        return
    record, note = shown.record, shown.latest_note
    copy, values = record.pending, record.values
    recorded = (issue.description for issue in shown.recorded if issue.status != "ignored")
    issues = dict.fromkeys((*(issue.description for issue in shown.checkup.issues), *recorded))
    yield Heading(one_line(record.title))
    yield from labelled(
        [
            ("ID", record.id),
            ("Standing", standing(record)),
            ("Registry status", record.registry_status),
            ("Notice", record.notice),
            ("Pending copy", not copy and record.has_pending_copy and "There is one; see it with --pending."),
            ("Signed by", copy and ", ".join(f"{name} ({role})" for role, name in copy.signoffs.items())),
            ("Waits for", ", then ".join(record.awaited)),
            ("Parked for", copy and copy.parked_for),
            ("Frozen", copy and copy.frozen and "Its commit waits for a registry operator."),
            ("Untrusted", copy and copy.untrusted and "It is a suggestion."),
            *(
                (field.label, display_entry(name, values.get(name)))
                for name, field in FIELDS.items()
                if name != "title"
            ),
            ("Files", "\n".join(f"{one_line(file.name)} ({counted(file.size, 'byte')})" for file in record.files)),
            ("Changes", "\n".join(one_line(change_line(change)) for change in shown.changes)),
            ("Must fix", "\n".join(in_a_sentence([error]) for error in record.errors)),
            ("Issues", "\n".join(map(one_line, issues))),
            ("Latest note", note and f"{note.actor or 'The desk'}: {note.note}"),
        ]
    )
