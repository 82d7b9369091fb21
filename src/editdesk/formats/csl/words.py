"""CSL's words for ours."""

TYPES = {
    "article": "article-journal",
    "book": "book",
    "part_of_book": "chapter",
    "conference_proceeding": "paper-conference",
    "thesis": "thesis",
    "report": "report",
    "dataset": "dataset",
    "software": "software",
    "image": "graphic",
    "audio": "song",
    "video": "motion_picture",
    "map": "map",
    "presentation": "speech",
    "journal": "periodical",
    "website": "webpage",
}
PLAIN_FIELDS = {
    "description": "abstract",
    "container": "container-title",
    "series": "collection-title",
    "publisher": "publisher",
    "place": "publisher-place",
    "edition": "edition",
    "volume": "volume",
    "issue": "issue",
    "pages": "page",
    "version_name": "version",
    "resource_type": "genre",
    "source": "source",
    "doi": "DOI",
}
