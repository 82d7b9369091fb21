"""What other systems call our work types: RIS codes, BibTeX entry types, and the words in sheets."""

import re
from functools import lru_cache

from editdesk.model.metadata.fields import WORK_TYPES
from editdesk.model.text import fold

_SAME = {
    "article": "jour, journal article, j",
    "book": "b, book whole, monograph",
    "part_of_book": "chap, incollection, book section, book chapter, chapter, book part",
    "conference_proceeding": "cpaper, conf, inproceedings, conference, conference paper, conference proceedings, c",
    "thesis": "thes, dissertation thesis",
    "report": "rprt, techreport, technical report",
    "dataset": "data",
    "software": "comp, computer program",
    "image": "figure, still image",
    "audio": "sound, audio recording, sound recording",
    "video": "video recording, moving image",
    "presentation": "slide",
    "journal": "jfull, periodical",
    "website": "elec, web, web page, online, www, electronic",
}
_NARROWER = {
    "article": "ejour, mgzn, news, abst, inpr, magazine article, newspaper article, electronic article, review, "
    "letter, editorial, erratum, note, short survey, article in press, data paper, preprint, journal electronic",
    "book": "ebook, edbook, edited book, electronic book, book edited, booklet, mvbook, collection, mvcollection, "
    "reference, proceedings, mvproceedings, pamp, pamphlet",
    "part_of_book": "echap, inbook, bookinbook, inreference, encyc, dict, encyclopedia article, dictionary entry, "
    "electronic book section, encyclopedia, dictionary",
    "conference_proceeding": "conference abstract, proceedings paper, meeting abstract, conference object, "
    "conference review, conference item",
    "thesis": "phdthesis, mastersthesis, dissertation, doctoral thesis, master thesis, bachelor thesis",
    "report": "govdoc, government document, working paper, manual, stand, standard",
    "dataset": "dbase, aggr, online database, aggregated database",
    "software": "softwareversion, softwaremodule, codefragment",
    "image": "art, artwork, chart, photograph",
    "audio": "podcast, radio broadcast, music",
    "video": "mpct, advs, film, movie, tv broadcast, film or broadcast, audiovisual material",
    "journal": "ser, serial, serial publication",
    "website": "blog, blog post, forum post, mult, online multimedia",
    "other": "pat, patent, p, unpb, unpublished, unpublished work, manscpt, manuscript, case, bill, stat, statute, "
    "hear, hearing, legal, pcomm, personal communication, grant, interview, email",
}
_UNSAID = frozenset({"gen", "generic", "misc", "document"})


def _key(text: str) -> str:
    return re.sub(r"[\W_]+", "", fold(text))


_TYPES = {
    _key(name): (work_type, same)
    for table, same in ((_NARROWER, False), (_SAME, True), ({name: name for name in WORK_TYPES}, True))
    for work_type, names in table.items()
    for name in names.split(",")
}


@lru_cache(maxsize=256)
def work_type_named(text: str) -> tuple[str | None, bool]:
    """The work type, if any, and whether it carries the name's full meaning."""
    key = _key(text)
    if key in _TYPES:
        return _TYPES[key]
    first = _TYPES.get(_key(re.split("[;,]", text)[0]), (None, False))
    return first[0], key in _UNSAID
