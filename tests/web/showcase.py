"""A small public catalogue with one of everything that the pages show."""

from editdesk.desk.duplicates import merge
from editdesk.desk.workflow import delete_and_archive
from editdesk.model.settings import Site
from tests.desk.site.steps import attach_and_commit, revised
from tests.papers import paper

FIELDS = """
[fields.subject]
vocabulary = "subjects"
[fields.school]
[fields.budget]
staff_only = true
"""
SUBJECTS = "code,label,parent\ns,Science,\ne,Ecology,s\np,Peatlands,e\ng,Geology,s\nh,History,\nu,Unused,\n"
BY = "https://creativecommons.org/licenses/by/4.0/"
ARTICLE = {
    "subtitle": "a survey of forty farms",
    "creators": "Marlow, Tess <0000-0002-1825-0097> <at: Marsh College>; Osei, Kofi; {Soil Survey}",
    "published_date": "2019-05-03",
    "work_type": "article",
    "container": "Hedgerow Studies",
    "volume": "12",
    "issue": "3",
    "pages": "101-119",
    "issn": "0317-8471",
    "doi": "10.5555/hedge.12",
    "description": "Hedgerows store carbon above the ground and below it. We took cores on forty farms, and found "
    "half as much again under old hedges as in the fields beside them.\n\nThe gain was greatest on clay.",
    "subject": "Ecology",
    "keyword": "soil; hedges",
    "collections": "Field studies",
    "funding": "Moor Trust <award: 77>",
    "rights": BY,
    "school": "School of the Land",
    "budget": "Slush",
    "extra": "shelf: Annex 4",
}
ARABIC = {
    "creators": "الحسن, ليلى; منصور, عمر",
    "description": "دراسة عن الكربون في التربة (2019)، مع خرائط.",
    "published_date": "2020",
    "work_type": "book",
}


def fill(desk):
    """Gives the IDs by name."""
    desk.declare(FIELDS)
    desk.configure(site=Site("Marsh College Research", admin_email="desk@marsh.example", suggestions=True))
    desk.load_vocabulary("subjects", SUBJECTS)
    for number in range(22):
        subject, work_type = (("Peatlands", "report"), ("History", "thesis"), ("Geology", "article"))[number % 3]
        desk.live(
            f"Soil of the parish of {['Ash', 'Birch', 'Cedar', 'Elm'][number % 4]}ley, part {number + 1}",
            creators=f"{['Quennell, Kit', 'Osei, Kofi', 'Vale, Ida'][number % 3]}",
            published_date=str(2000 + number % 5),
            work_type=work_type,
            subject=subject,
        )
    ids = {"article": desk.live("Soil carbon under hedges", files=[paper()], **ARTICLE)}
    attach_and_commit(desk, ids["article"], "accepted.txt", version="accepted", licence=BY, description="With notes")
    attach_and_commit(desk, ids["article"], "later.txt", embargo_until="2031-01-01")
    revised(desk, ids["article"], title="Soil carbon under hedgerows")
    ids["part"] = desk.live("Cores from forty farms", work_type="dataset", parent=ids["article"])
    ids["arabic"] = desk.live("كربون التربة تحت الأسيجة: الجزء 2 (ب)", **ARABIC)
    ids["embargoed"] = desk.live("A patent on drains", files=[paper("drains.pdf")], embargo_until="2031-06-01")
    ids["hidden"] = desk.live("Restricted maps", by="admin", visibility="restricted")
    ids["merged"] = desk.live("Cores from 40 farms", work_type="dataset")
    merge.merge(desk.admin, ids["merged"], ids["part"])
    ids["deleted"] = desk.live("A mistake")
    delete_and_archive.delete(desk.admin, ids["deleted"])
    return ids
