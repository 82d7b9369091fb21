"""Loading a vocabulary from a file."""

from editdesk.desk.core.event_log import log_desk_event
from editdesk.desk.core.session import Session, refuse
from editdesk.formats.vocabularies.reading import read_vocabulary
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.results.vocabularies import VocabularyChange
from editdesk.model.vocabularies.tree import with_values
from editdesk.model.workflow.permissions import why_not_oversee
from editdesk.store.queries.vocabularies.whole import read_tree, write_tree


def load(session: Session, name: str, file: CarriedFile) -> VocabularyChange:
    """Make the file's terms the vocabulary of that name, in place of any that it has."""
    refuse(why_not_oversee(session.person()))
    warnings: list[str] = []
    with file.open() as stream:
        after = with_values(read_vocabulary(stream, warnings.append))
    with session.writing() as tx:
        before = read_tree(tx.db, name)
        write_tree(tx.db, name, before, after)
        log_desk_event(tx, "vocabulary-load", after={"vocabulary": name, "terms": len(after)})
    old, new = ({term.value for term in tree.values()} for tree in (before, after))
    return VocabularyChange(name, len(after), tuple(new - old), tuple(old - new), {}, tuple(warnings))
