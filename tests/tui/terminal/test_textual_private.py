"""Textual still has the private names that one module relies on, and no other module relies on any."""

import ast
import inspect
import re
import sys
from collections import defaultdict
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest
import textual
from textual.app import App
from textual.screen import Screen
from textual.widget import Widget
from textual.widgets import TextArea

import editdesk
from editdesk.tui.terminal import textual_private

OWNERS = {owner.__name__: owner for owner in (App, Screen, Widget, TextArea)}
PACKAGE = Path(editdesk.__file__).parent
FUNCTIONS = ast.FunctionDef | ast.AsyncFunctionDef


def is_private(name):
    return re.match("_[^_]", name) is not None


def classes_in(tree):
    return [node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]


def relied_on():
    """Each private name in the module's source, with the class of Textual's that must have it."""
    found = set()
    for top in ast.parse(inspect.getsource(textual_private)).body:
        receivers = {"self.app": App}
        if isinstance(top, ast.ClassDef):
            receivers["self"] = receivers["super()"] = getattr(textual_private, top.name).__base__
        elif isinstance(top, FUNCTIONS):
            receivers |= {one.arg: OWNERS.get(ast.unparse(one.annotation).strip("'")) for one in top.args.args}
        for node in ast.walk(top):
            if isinstance(node, ast.Attribute) and is_private(node.attr):
                found.add((receivers[ast.unparse(node.value)], node.attr))
            elif isinstance(node, FUNCTIONS) and is_private(node.name):
                found.add((receivers["self"], node.name))
    return sorted(found, key=lambda pair: pair[1])


def missing_from(instances):
    return [name for owner, name in relied_on() if not hasattr(instances[owner], name)]


@pytest.fixture
def instances():
    return {owner: owner() for owner in OWNERS.values()}


def test_textual_has_every_private_name_that_we_rely_on(instances):
    assert (App, "_handle_exception") in relied_on()
    assert missing_from(instances) == []


@pytest.mark.parametrize(("owner", "name"), relied_on())
def test_a_name_that_is_gone_is_noticed(instances, monkeypatch, owner, name):
    for holder in (instances[owner], *owner.__mro__):
        if name in vars(holder):
            monkeypatch.delattr(holder, name)
    assert missing_from(instances) == [name]


def members_of(definition):
    """The private names that a class defines in its body, or reaches through `self` or `super()`."""
    names = set()
    for node in definition.body:
        targets = getattr(node, "targets", [getattr(node, "target", None)])
        names |= {node.name} if isinstance(node, FUNCTIONS) else {t.id for t in targets if isinstance(t, ast.Name)}
    for node in ast.walk(definition):
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) in ("self", "super()"):
            names.add(node.attr)
    return set(filter(is_private, names))


@cache
def textuals_members():
    """By the name of the class. From the source, since most are set only on instances."""
    members = defaultdict(set)
    for file in Path(textual.__file__).parent.rglob("*.py"):
        for definition in classes_in(ast.parse(file.read_text())):
            members[definition.name] |= members_of(definition)
    return members


def inherited_by(cls):
    """Textual's private members in this class, or in a subclass if it is a mixin."""
    bases = [base for base in cls.__mro__ if base.__module__.startswith("textual.")]
    return set().union(*(textuals_members()[base.__name__] for base in bases), *map(inherited_by, cls.__subclasses__()))


def private_uses(source, module):
    tree, anywhere = ast.parse(source), set().union(*textuals_members().values())
    found = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            paths = [f"{getattr(node, 'module', '')}.{alias.name}".lstrip(".") for alias in node.names]
            found |= {path for path in paths if re.match(r"textual(\.\w+)*\._[^_]", path)}
        elif isinstance(node, ast.Attribute) and node.attr in anywhere:
            receiver = ast.unparse(node.value)
            if receiver not in ("self", "super()", *sys.stdlib_module_names):
                found.add(node.attr)
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in ("getattr", "setattr", "hasattr"):
            found |= {getattr(node.args[1], "value", None)} & anywhere
    for definition in classes_in(tree):
        if cls := getattr(module, definition.name, None):
            found |= members_of(definition) & inherited_by(cls)
    return found


def test_no_other_module_uses_a_private_name_of_textuals():
    sources = {}
    for file in PACKAGE.rglob("*.py"):
        if re.search(r"(from|import) (textual|editdesk\.tui)\b", source := file.read_text()):
            name = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
            sources[import_module(name)] = source
    del sources[textual_private]
    uses = {module.__name__: private_uses(source, module) for module, source in sources.items()}
    assert {name: used for name, used in uses.items() if used} == {}


@pytest.mark.parametrize(
    ("source", "used"),
    [
        ("from textual.document._document import Document", {"textual.document._document.Document"}),
        ("import textual._context", {"textual._context"}),
        ("def keys(widget): return widget._bindings", {"_bindings"}),
        ("def keys(widget): return getattr(widget, '_bindings')", {"_bindings"}),
        ("class Box(TextArea):\n    def _on_paste(self, event): ...", {"_on_paste"}),
        ("class Box(TextArea):\n    def look(self): return self._theme", {"_theme"}),
        ("class Mixin:\n    _theme = None\nclass Box(Mixin, TextArea): ...", {"_theme"}),
        ("class Box(TextArea):\n    def on_paste(self, event): self._ours = event", set()),
        ("class Plain:\n    def look(self): return self._theme", set()),
    ],
)
def test_each_kind_of_use_is_found(source, used):
    sample = ModuleType(__name__)
    sample.TextArea = TextArea
    exec(source, vars(sample))
    assert private_uses(source, sample) == used
