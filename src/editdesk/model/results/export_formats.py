"""The export formats as people and browsers know them."""

from typing import NamedTuple


class ExportFormat(NamedTuple):
    label: str
    ending: str
    media_type: str
    note: str
    is_text: bool = True


_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_TO_EDIT = "edit it, and import it to update the records"

EXPORT_FORMATS = {
    "ris": ExportFormat("RIS", "ris", "application/x-research-info-systems", "EndNote, Zotero, Mendeley"),
    "bibtex": ExportFormat("BibTeX", "bib", "application/x-bibtex", "LaTeX"),
    "csl-json": ExportFormat("CSL-JSON", "json", "application/vnd.citationstyles.csl+json", "citation processors"),
    "csv": ExportFormat("CSV", "csv", "text/csv", _TO_EDIT),
    "xlsx": ExportFormat("Excel (xlsx)", "xlsx", _XLSX, _TO_EDIT, is_text=False),
    "marc": ExportFormat("MARC 21", "mrc", "application/marc", "library systems", is_text=False),
    "marcxml": ExportFormat("MARCXML", "xml", "application/marcxml+xml", "library systems"),
    "dc": ExportFormat("Dublin Core", "xml", "application/xml", "repositories"),
    "datacite": ExportFormat("DataCite XML", "xml", "application/vnd.datacite.datacite+xml", "DOIs, data archives"),
    "eprints": ExportFormat("EPrints XML", "xml", "application/xml", "with the files"),
    "saf": ExportFormat("Simple Archive Format", "zip", "application/zip", "DSpace, with the files", is_text=False),
    "jsonl": ExportFormat("JSON Lines", "jsonl", "application/x-ndjson", "every field, for another desk"),
}
