"""Fixtures that keep what would otherwise be worked out afresh, with the same result, in hundreds of tests."""

from hashlib import sha256

import pytest
from sqlalchemy import create_engine
from sqlalchemy.util import LRUCache

from editdesk.formats.pdf import reading
from editdesk.store.engines import sqlite


@pytest.fixture(scope="session", autouse=True)
def each_pdf_read_once():
    """The same few files are attached in hundreds of tests, and each reading starts a process."""
    read_pdf, known = reading.read_pdf, {}

    def remembered(path):
        content = sha256(path.read_bytes()).digest()
        if content not in known:
            known[content] = read_pdf(path)
        return known[content]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reading, "read_pdf", remembered)
        yield


@pytest.fixture(scope="session", autouse=True)
def each_statement_compiled_once():
    """SQLAlchemy keeps compiled SQL for each engine and dialect, and every desk that is opened has its own."""
    first, compiled = create_engine("sqlite://"), LRUCache(3000)
    first.connect().close()  # the dialect learns what this SQLite can do
    first.dispose()

    def sharing(*arguments, **options):
        engine = create_engine(*arguments, **options, execution_options={"compiled_cache": compiled})
        engine.dialect = first.dialect
        return engine

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sqlite, "create_engine", sharing)
        yield
