from datetime import date
from xml.sax.saxutils import quoteattr

from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from editdesk.model.plugin_api import AuditedRecord
from editdesk.quality.rules import load_rules
from editdesk.quality.script.compiler import compile_expression
from editdesk.quality.script.fields import readers_for
from editdesk.quality.script.values import Scope

TODAY = date(2024, 6, 15)
READERS = readers_for(BUILT_IN)


def record(record_id="A", **values):
    """Keywords that name a part of the record set it, and the rest are its fields."""
    parts = {name: values.pop(name) for name in list(values) if name in AuditedRecord.__slots__}
    return AuditedRecord(id=record_id, values=values, **parts)


def file(name, sha256=None, media_type="application/pdf", size=10):
    return {"name": name, "size": size, "sha256": sha256 or name, "media_type": media_type}


def compiled(source):
    return compile_expression(source, READERS)


def scope_of(**values):
    return Scope(record(**values), TODAY, BUILT_IN_TERMS, READERS)


def value_of(source, **values):
    return compiled(source).evaluate(scope_of(**values))


def rules_of(body, fields=BUILT_IN):
    """The body starts on line 2."""
    return load_rules(f"<issues>\n{body}</issues>".encode(), fields)


def rule(test, issue_type="found"):
    return f'<epc:if test={quoteattr(test)}><issue type="{issue_type}"/></epc:if>\n'


def issues_of(body, **values):
    rules = rules_of(body)
    issues, faults = rules.check(record(**values), TODAY, BUILT_IN_TERMS)
    assert rules.faults + faults == []
    return issues
