"""Writes one item's statements as each of the forms in which DSpace gives them out."""

import csv
import io
from html import escape

from tests.formats.importing import imported

DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/"'


def reply(metadata, identifier="oai:fens.example:7", about=""):
    header = f"<header><identifier>{identifier}</identifier></header>"
    return f"<OAI-PMH><GetRecord><record>{header}<metadata>{metadata}</metadata>{about}</record></GetRecord></OAI-PMH>"


def simple(*statements, **wrapper):
    content = "".join(f"<{name}>{escape(text)}</{name}>" for name, text in (("dc:title", "Fens"), *statements))
    return reply(f"<dc {DC}>{content}</dc>", **wrapper)


def sheet(statements):
    out = io.StringIO()
    csv.writer(out).writerows(zip(*statements, strict=True))
    return out.getvalue()


def dim(statements):
    form = '<field mdschema="{}" element="{}" qualifier="{}">'
    return reply(
        "<dim>"
        + "".join(form.format(*label.split("."), "") + f"{text}</field>" for label, text in statements)
        + "</dim>"
    )


def xoai(statements, more="", **wrapper):
    content = ""
    for label, text in statements:
        steps = [*label.split("."), "en"]
        content += "".join(f'<element name="{step}">' for step in steps)
        content += f'<field name="value">{text}</field>' + "</element>" * len(steps)
    return reply(f"<metadata>{content}{more}</metadata>", **wrapper)


ROUTES = (sheet, dim, xoai)


def record_of(content, **options):
    (record,) = imported(content, **options).records
    return record


def item(route, statements, **options):
    return record_of(route([("dc.title", "Fens"), *statements.items()]), **options)


def guards(record):
    return record.values.get("visibility"), record.values.get("embargo_until"), bool(record.not_public)


def shown_to_guests(record):
    extra = {label: texts for label, texts in record.values.get("extra", {}).items() if "staff only" not in label}
    return str(record.values | {"extra": extra})
