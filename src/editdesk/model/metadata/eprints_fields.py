"""What a stock EPrints calls our values, and its fields that are not plainly one of ours."""

STATUSES = {"published": "pub", "in_press": "inpress", "submitted": "submitted", "unpublished": "unpub"}
AREAS = {"drafts": "inbox", "review": "buffer", "live": "archive", "retired": "deletion"}
RENAMED_TYPES = {
    "part_of_book": "book_section",
    "report": "monograph",
    **dict.fromkeys(("conference_proceeding", "poster", "presentation"), "conference_item"),
}
SHARED_TYPES = ("article", "book", "thesis", "dataset", "image", "audio", "video", "other")
OTHER_TYPES = ("patent", "artefact", "exhibition", "composition", "performance", "experiment", "teaching_resource")
"""Such a record's work type is `other`, and it keeps EPrints' word under the label `type`."""

# A record has these in `extra`, or in a local field.
SINGLE = (
    *("note", "suggestions", "referencetext", "contact_email", "succeeds", "article_number", "patent_applicant"),
    *("event_title", "event_location", "event_dates", "event_type", "pres_type", "monograph_type"),
    *("thesis_type", "thesis_name", "institution", "department", "output_media", "num_pieces", "composition_type"),
    *("data_type", "pedagogic_type", "completion_time", "task_purpose", "learning_level", "commentary"),
    *("latitude", "longitude"),
)
REPEATING = ("divisions", "funders", "projects", "accompaniment", "skill_areas", "copyright_holders")
CODED = frozenset({"divisions"})
"""EPrints holds these as the codes of terms."""
BUILT_IN_FOR = {
    "note": "note",
    "refereed": "refereed",
    "funders": "funding",
    "thesis_name": "degree",
    "thesis_type": "degree",
    "pages": "extent",
    "divisions": "collections",
}
"""The EPrints fields that release 1.0 kept in `extra`, each with the built-in field that takes it now."""
