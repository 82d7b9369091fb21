"""Small eprints, and what an EPrints would find in an export."""

from lxml import etree

from editdesk.model.metadata.field_set import BUILT_IN
from tests.formats.importing import imported

DATA = "<data encoding='base64'>cGVh\ndA==\n</data>"


def eprint(content, fields=BUILT_IN, attributes="", **options):
    record = f"<eprint {attributes}><title>Fens</title>{content}</eprint>"
    return imported(f'<eprints xmlns="http://eprints.org/ep2/data/2.0">{record}</eprints>', fields, **options)


def values_of(content, fields=BUILT_IN, attributes=""):
    """Without the title."""
    (values,) = eprint(content, fields, attributes).values
    return {name: value for name, value in values.items() if name != "title"}


def document(security="public", embargo="", data=DATA, more=""):
    return (
        f"<document><files><file><filename>a.pdf</filename>{data}</file></files>"
        f"<security>{security}</security><date_embargo>{embargo}</date_embargo>{more}</document>"
    )


def with_documents(*documents):
    return eprint(f"<documents>{''.join(documents)}</documents>")


def items(name, *contents):
    return f"<{name}>{''.join(f'<item>{content}</item>' for content in contents)}</{name}>"


def name(family, given):
    return f"<family>{family}</family><given>{given}</given>"


def as_eprints_keeps(export):
    """Without our element, which EPrints discards."""
    root = etree.fromstring(export)
    etree.strip_elements(root, "{*}editdesk")
    return etree.tostring(root)


def stock_texts(export):
    """The texts in each element of the first eprint that EPrints keeps."""
    first = etree.fromstring(as_eprints_keeps(export))[0]
    return {
        etree.QName(element).localname: [text.strip() for text in element.itertext() if text.strip()]
        for element in first
    }
