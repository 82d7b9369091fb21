"""A small subject tree, and a desk whose subjects are bound to it."""

from dataclasses import replace

from editdesk.desk.vocabularies import changes
from editdesk.model.metadata.field_set import BUILT_IN, with_declared
from tests.support import carried

SUBJECTS = """\
code,label,parent,uri,other labels
Q,Science,,,
QK,Botany,Q,http://example.org/botany,Botanique|Plant science
QK5,Mosses,QK,,
QL,Zoology,Q,,
S,Agriculture,,,
SB,Botany,S,,
SH,Écologie,Q|S,,
"""


def bind(desk, *others, **options):
    """Binds `subject` to the vocabulary `subjects`, and declares the other fields."""
    desk.configure(fields=with_declared([replace(BUILT_IN["subject"], vocabulary="subjects", **options), *others]))


def load(desk, content=SUBJECTS, name="subjects"):
    return changes.load(desk.coordinator, name, carried("terms.csv", content))


def vocabulary(desk):
    return desk.editor.terms().of(desk.editor.fields["subject"])
