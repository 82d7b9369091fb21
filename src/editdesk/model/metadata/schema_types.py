"""The types of schema.org that stand for each type of work."""

SCHEMA_TYPES = {
    "article": ("ScholarlyArticle", "MedicalScholarlyArticle", "Article", "NewsArticle", "TechArticle"),
    "book": ("Book",),
    "part_of_book": ("Chapter",),
    "thesis": ("Thesis",),
    "report": ("Report",),
    "dataset": ("Dataset",),
    "software": ("SoftwareSourceCode", "SoftwareApplication"),
    "map": ("Map",),
    "poster": ("Poster",),
    "presentation": ("PresentationDigitalDocument",),
    "journal": ("Periodical",),
    "video": ("VideoObject", "Movie"),
    "audio": ("AudioObject", "MusicRecording"),
    "other": ("CreativeWork",),
    "website": ("BlogPosting", "WebPage"),
    "image": ("ImageObject", "Photograph"),
}
"""In order of preference as a page's subject: an image is usually just its logo."""
_WRITTEN = {"conference_proceeding": "ScholarlyArticle", "website": "WebPage"}
"""The type that is written, where that is not the first in SCHEMA_TYPES."""


def schema_type(work_type: str) -> str:
    return _WRITTEN.get(work_type) or SCHEMA_TYPES.get(work_type, SCHEMA_TYPES["other"])[0]
