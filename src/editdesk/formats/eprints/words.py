"""EPrints' words for ours."""

AREAS = {"drafts": "inbox", "review": "buffer", "live": "archive", "retired": "deletion"}
STATUSES = {"published": "pub", "in_press": "inpress", "submitted": "submitted", "unpublished": "unpub"}
TYPES = {
    "article": "article",
    "book": "book",
    "part_of_book": "book_section",
    "conference_proceeding": "conference_item",
    "thesis": "thesis",
    "report": "monograph",
    "dataset": "dataset",
    "image": "image",
    "audio": "audio",
    "video": "video",
    "other": "other",
}
PLAIN_FIELDS = {
    "description": "abstract",
    "published_date": "date",
    "series": "series",
    "volume": "volume",
    "issue": "number",
    "pages": "pagerange",
    "publisher": "publisher",
    "place": "place_of_pub",
}
