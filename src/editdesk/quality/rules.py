"""A desk's rules: loaded once from `issues.xml`, then run on one record at a time."""

from collections import Counter
from dataclasses import replace
from datetime import date
from pathlib import Path

from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.fixes import FIXES
from editdesk.model.metadata.terms import Terms
from editdesk.model.plugin_api import AuditedRecord, CurrentIssue, Fault, checksums_of
from editdesk.quality.doubtful_values import VALUES_FINDER, DoubtfulValue, doubtful_values
from editdesk.quality.file_issues import FILES_FINDER, FileChecks, FileIssue
from editdesk.quality.rule_compiler import Context, RuleCompiler
from editdesk.quality.rule_file import SOURCE, Element, Unreadable, read_elements
from editdesk.quality.script.values import Runaway, Scope
from editdesk.quality.unknown_terms import TERMS_FINDER, UnknownTerm, unknown_terms

# One record with thousands of authors must not switch a rule off, but an audit cannot wait for it on every record.
_RUNAWAYS_ALLOWED = 20
_FINDERS = {UnknownTerm: TERMS_FINDER, FileIssue: FILES_FINDER, DoubtfulValue: VALUES_FINDER}


class RuleSet:
    def __init__(self, root: Element | Fault, fields: Fields, file_checks: FileChecks | None = None) -> None:
        self._file_checks = file_checks
        self._compiler = RuleCompiler(fields)
        self._runaways: dict[Element, int] = {}
        self.faults = self._compiler.faults
        """The faults found on loading."""
        self.faulty_types = self._compiler.faulty_types
        """Issue types whose rule has had a fault, so that their absence proves nothing."""
        self.readable = isinstance(root, Element)
        """False if no rule could be read at all."""
        if isinstance(root, Fault):
            self.faults.append(root)
            root = Element("issues", {}, 1)
        self.types = list(dict.fromkeys(root.issue_types()))
        self._rules = [
            (child, self._compiler.element(child, Context())) for child in root.children if isinstance(child, Element)
        ]
        self.faults.sort(key=lambda fault: fault.line or 0)

    def check(
        self, record: AuditedRecord, today: date, terms: Terms, suggest: bool = True
    ) -> tuple[list[CurrentIssue], list[Fault]]:
        """The record's current issues, and the faults that checking it met. A fault reads the same for every record.

        Without `suggest` no issue has a fix or names a nearest term, which is quicker, and enough to count them.
        """
        scope = Scope(record, today, terms, self._compiler.readers)
        issues: list[CurrentIssue] = []
        for element, run in self._rules:
            found_before = len(issues)
            try:
                if self._runaways and self._runaways.get(element, 0) >= _RUNAWAYS_ALLOWED:
                    raise Runaway
                run(scope, issues)
            except Runaway:
                del issues[found_before:]
                self._runaways[element] = self._runaways.get(element, 0) + 1
                message = "The rule's loops make too many passes and were stopped; nest fewer, or give them a limit."
                scope.faults.append(self._compiler.fault(element, message))
            if scope.has_read_files:
                issues[found_before:] = [replace(one, checksums=checksums_of(record)) for one in issues[found_before:]]
            scope.refill()
        if self._file_checks and record.files:
            issues += self._file_checks.issues(record, today)
        if terms.fields.with_terms:
            issues += unknown_terms(record.values, terms, suggest)
        issues += doubtful_values(record.values, terms.fields, today)
        faults = scope.faults and list(dict.fromkeys(scope.faults))
        return issues and _finalised(issues, record.values, terms, suggest), faults


def finder_of(issue: CurrentIssue) -> str:
    return _FINDERS.get(type(issue), SOURCE)


def _finalised(issues: list[CurrentIssue], values: Values, terms: Terms, suggest: bool) -> list[CurrentIssue]:
    """Makes keys unique, and drops fixes that would change nothing."""
    useless = {
        fix for fix in {issue.fix for issue in issues} if fix and not (suggest and FIXES[fix].changes(values, terms))
    }
    repeats: Counter[str] = Counter()
    by_key: dict[str, CurrentIssue] = {}
    for issue in issues:
        key = issue.key
        while key in by_key:
            repeats[issue.key] += 1
            key = f"{issue.key}#{repeats[issue.key] + 1}"
        fix = None if issue.fix in useless else issue.fix
        by_key[key] = issue if (key, fix) == (issue.key, issue.fix) else replace(issue, key=key, fix=fix)
    return list(by_key.values())


def load_rules(xml: bytes, fields: Fields, file_checks: FileChecks | None = None) -> RuleSet:
    """Never raises: whatever is wrong with the file is in the result's `faults`, and the sound rules still run."""
    try:
        return RuleSet(read_elements(xml), fields, file_checks)
    except Unreadable as error:
        return RuleSet(error.fault, fields, file_checks)


def default_rules_xml() -> bytes:
    return Path(__file__).with_name("default_issues.xml").read_bytes()
