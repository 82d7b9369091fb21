"""Small exports in the Simple Archive Format, as paths with their contents."""

import io
import warnings
import zipfile
from functools import partial

from editdesk.formats.reading import open_folder
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.results.exchange import CarriedFile, ReadOptions
from tests.formats.importing import Imported, imported


def xml(schema="dc", **texts):
    """`date_issued="2019"` stands for that element and qualifier."""
    statements = "".join(
        '<dcvalue element="{}" qualifier="{}">'.format(*label.split("_"), "none") + f"{text}</dcvalue>\n"
        for label, text in texts.items()
    )
    return f'<?xml version="1.0" encoding="utf-8"?>\n<dublin_core schema="{schema}">\n{statements}</dublin_core>\n'


def item(folder, title="Peat", contents="a.txt\tbundle:ORIGINAL\n", files=("a.txt",), handle=None, **more):
    parts = {"dublin_core.xml": xml(title=title), "contents": contents} | {name: f"of {name}" for name in files}
    parts |= {"handle": f"{handle}\n"} if handle else {}
    return {f"{folder}/{name}".removeprefix("/"): content for name, content in (parts | more).items()}


def zipped(tree, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive, warnings.catch_warnings(action="ignore"):
        for path, content in tree.items():
            archive.writestr(path, content)
    return out.getvalue()


def on_disk(tree, top):
    for path, content in tree.items():
        (top / path).parent.mkdir(parents=True, exist_ok=True)
        (top / path).write_bytes(content.encode() if isinstance(content, str) else content)
    return top


def from_zip(tree, **options):
    return imported(zipped(tree), **options)


def from_folder(top, **options):
    said = []
    reading, _ = open_folder(top, ReadOptions(**options), said.append, BUILT_IN)
    return Imported(reading.format, {}, list(reading), said)


def sheet(text):
    return CarriedFile("policies.csv", partial(io.BytesIO, text.encode() if isinstance(text, str) else text))


def guards(found):
    return {file.name: file.details.guard.in_words() for record in found.records for file in record.files}
