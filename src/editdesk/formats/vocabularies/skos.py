"""SKOS, as RDF/XML, Turtle or N-Triples. rdflib is given the text alone, and no address in it is ever opened."""

import logging
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from rdflib import RDF, RDFS, SKOS, Graph, Literal, Namespace, URIRef
from rdflib.plugins.parsers.notation3 import BadSyntax
from rdflib.store import Store
from rdflib.term import Node

from editdesk.formats.vocabularies.linking import FileTerm, english_first
from editdesk.model.errors import BadInput
from editdesk.model.text import counted, shortened

SKOS_XL = Namespace("http://www.w3.org/2008/05/skos-xl#")
_NO_BASE = "file:///vocabulary/"
"""What relative URIs are read against. They name nothing outside the file, so they are not kept."""
_NOT_CONCEPTS = {SKOS.ConceptScheme, SKOS.Collection, SKOS.OrderedCollection}
_LABELS = (SKOS.prefLabel, SKOS_XL.prefLabel, RDFS.label)
_OTHER_LABELS = (SKOS.altLabel, SKOS_XL.altLabel, SKOS.hiddenLabel)
_READ = (RDF.type, SKOS.broader, SKOS.narrower, SKOS.notation, SKOS_XL.literalForm, *_LABELS, *_OTHER_LABELS)

# It would print remarks on odd literals over the screens.
logging.getLogger("rdflib").addHandler(logging.NullHandler())


class _Statements(Store):
    """Keeps what a vocabulary needs, in the file's order. rdflib's own store indexes everything three ways."""

    def __init__(self) -> None:
        super().__init__()
        self.about: dict[Node, dict[Node, list[Node]]] = {predicate: defaultdict(list) for predicate in _READ}

    def add(self, triple: Any, context: Any, quoted: bool = False) -> None:
        subject, predicate, value = triple
        if predicate in self.about:
            self.about[predicate][subject].append(value)

    def values(self, subject: Node, predicate: Node) -> list[Node]:
        return self.about[predicate].get(subject, [])

    def labels(self, subject: Node, predicate: Node) -> list[tuple[str, str]]:
        """Each with its language. In SKOS-XL a label is a resource that has the text."""
        texts = (text for label in self.values(subject, predicate) for text in self._texts(label))
        return [(str(text), text.language or "") for text in texts if isinstance(text, Literal)]

    def _texts(self, label: Node) -> list[Node]:
        return [label] if isinstance(label, Literal) else self.values(label, SKOS_XL.literalForm)


def read(text: str, syntax: str, warn: Callable[[str], None]) -> Iterator[FileTerm]:
    """`syntax` is "xml" or "turtle", of which N-Triples is a part."""
    statements = _parsed(text, syntax)
    about = statements.about
    others = {subject for subject, types in about[RDF.type].items() if _NOT_CONCEPTS.intersection(types)}
    typed = (subject for subject, types in about[RDF.type].items() if SKOS.Concept in types)
    listed = dict.fromkeys((*typed, *about[SKOS.prefLabel], *about[SKOS_XL.prefLabel]))
    numbers = {concept: number for number, concept in enumerate((one for one in listed if one not in others), 1)}
    if not numbers:
        raise BadInput("The file is RDF, but it has no SKOS concepts.")
    parents = defaultdict(list, {concept: list(broader) for concept, broader in about[SKOS.broader].items()})
    for parent, narrower in about[SKOS.narrower].items():
        for concept in narrower:
            parents[concept].append(parent)
    if absent := [concept for concept in parents if concept not in numbers and concept not in others]:
        warn(f"Left out {counted(len(absent), 'concept')} that the file only links to, such as {_named(absent[0])}.")
    for concept in numbers:
        preferred = next(filter(None, (statements.labels(concept, kind) for kind in _LABELS)), [])
        label, *translations = english_first(preferred) or [""]
        code, *other_codes = [str(notation) for notation in statements.values(concept, SKOS.notation)] or [""]
        alternatives = (text for kind in _OTHER_LABELS for text, _ in statements.labels(concept, kind))
        yield FileTerm(
            _named(concept),
            label,
            code,
            str(concept) if isinstance(concept, URIRef) and not concept.startswith(_NO_BASE) else "",
            [*translations, *alternatives, *other_codes],
            [numbers.get(one, str(one).removeprefix(_NO_BASE)) for one in parents[concept] if one not in others],
        )


def _named(concept: Node) -> str:
    return f"<{str(concept).removeprefix(_NO_BASE)[:200]}>" if isinstance(concept, URIRef) else "a blank node"


def _parsed(text: str, syntax: str) -> _Statements:
    statements = _Statements()
    try:
        Graph(statements, bind_namespaces="none").parse(data=text, format=syntax, publicID=_NO_BASE)
    except BadSyntax as error:
        found = re.search(r"Bad syntax \((.*)\) at \^", str(error))
        # Its own count of lines goes wrong where it has read ahead.
        line = min(error.lines, text.rstrip().count("\n")) + 1
        raise BadInput(f"The Turtle is broken near line {line} ({shortened(found[1] if found else '')}).") from None
    except Exception as error:  # its parsers let through whatever a broken text makes them run into
        cause = re.sub(r"^\S*:\d+:\d+: ", "", str(error)) if syntax == "xml" else "it may be cut short"
        raise BadInput(f"The RDF cannot be read ({shortened(cause)}).") from None
    return statements
