"""The roles that people have in a work, with their MARC relator codes and the other words that sources use."""

import re
from functools import lru_cache
from typing import Any

from editdesk.model.metadata.people import Name, names_in
from editdesk.model.text import clean_line, fold

# Each role, then its relator code if it has one, then its synonyms.
_TABLE = """
    author: aut, cre, dis, creator, dissertant, joint author, jt author, jt auth, verfasser, verfasserin, auteur, autor
    contributor: ctb, oth, other, mitwirkender
    editor: edt, ed, eds, editors, joint editor, joint ed, jt ed, jt editor, edc, hrsg, herausgeber, herausgeberin
    translator: trl, tr, trans, joint tr, ubersetzer, ubersetzerin, traducteur
    supervisor: ths, dgs, advisor, adviser, thesis advisor, degree supervisor, akademischer betreuer
    illustrator: ill, illus, illustratorin, illustrateur
    committee member: dgc, degree committee member
    series editor: , collection editor
    actor: act
    adapter: adp
    animator: anm
    annotator: ann
    architect: arc
    arranger: arr
    artist: art
    associated name: asn
    author of afterword: aft, writer of afterword
    author of introduction: aui, win, writer of introduction
    author of preface: wpr, writer of preface
    binder: bnd
    binding designer: bdd
    book designer: bkd
    book producer: bkp
    bookseller: bsl
    cartographer: ctg
    choreographer: chr
    collaborator: clb
    collector: col
    commentator: cwt, commentator for written text
    compiler: com, comp, joint comp
    composer: cmp
    conductor: cnd
    consultant: csl
    curator: cur
    dedicatee: dte
    degree granting institution: dgg, degree grantor
    designer: dsr
    director: drt
    distributor: dst
    donor: dnr
    engraver: egr, engr
    etcher: etr
    film director: fmd
    former owner: fmo
    funder: fnd
    honoree: hnr, honouree
    host: hst
    host institution: his
    inscriber: ins
    interviewee: ive
    interviewer: ivr
    issuing body: isb
    librettist: lbt
    lithographer: ltg
    lyricist: lyr
    musician: mus
    narrator: nrt
    opponent: opn
    organizer: orm, organiser
    performer: prf
    photographer: pht
    printer: prt
    producer: pro
    programmer: prg
    project director: pdr
    publisher: pbl
    recipient: rcp, addressee
    research team head: rth
    research team member: rtm
    researcher: res
    reviewer: rev
    scientific advisor: sad
    screenwriter: aus, script writer
    signer: sgn
    singer: sng
    speaker: spk
    sponsor: spn
    transcriber: trc
    wood engraver: wde
"""
_ROWS = {
    role: rest.split(", ") for role, _, rest in (row.strip().partition(": ") for row in _TABLE.strip().split("\n"))
}
ROLES = tuple(_ROWS)
"""The usual ones first. A role may be any other text too."""
EDITOR = "editor"
_RELATORS = "http://www.loc.gov/loc.terms/relators/"


def _key(text: str) -> str:
    return re.sub(r"^.*/relators/|[\W_]", "", fold(text[:200]))


_BY_KEY = {_key(word): role for role, others in _ROWS.items() for word in (role, *others) if word}


@lru_cache(maxsize=1024)
def known_role(text: str) -> str | None:
    """The role that a word, a relator code or a relator's address stands for."""
    return _BY_KEY.get(_key(text))


def role_named(text: str) -> str:
    """Our word for a role, or the text as it was written."""
    return known_role(text) or clean_line(text)


def role_in(field: str, text: str) -> str:
    """The role as an import stores it: none for an ordinary creator or contributor."""
    role = role_named(text)
    return "" if (field, role) in (("creators", "author"), ("contributor", "contributor")) else role


def have_one_role(field: str, a: Name, b: Name) -> bool:
    return role_in(field, a.role).casefold() == role_in(field, b.role).casefold()


def relator_code(role: str) -> str:
    """Empty for a role that has none."""
    return _ROWS[known][0] if (known := known_role(role)) else ""


def eprints_type(role: str) -> str:
    """The role as the type of a contributor in EPrints."""
    return _RELATORS + code.upper() if (code := relator_code(role)) else role


def has_roles(value: Any) -> bool:
    """Whether any name in a field's value has a role. If no contributor has, formats take them for editors."""
    return any(name.role for name in names_in(value))
