"""A person who does anything at all in the screens, while colleagues change the records under them."""

import random
import string
from collections import Counter
from contextlib import suppress

from editdesk.desk.accounts import people
from editdesk.desk.audit import run
from editdesk.desk.duplicates import merge
from editdesk.desk.workflow import commit, delete_and_archive, edit, files, review, unsaved_text, withdraw_and_correct
from editdesk.model.errors import DeskError
from editdesk.tui.dialogs.choice import ChoiceDialog
from editdesk.tui.screens.editor.screen import EditorScreen
from tests.desk.vocabularies.subjects import load
from tests.papers import paper
from tests.support import carried
from tests.tui import awkward
from tests.tui.driver import NARROW, TINY, WIDE
from tests.tui.sample import HEDGEROWS, stock
from tests.tui.screens.editor.steps import declare

MOVES = ("up", "down", "left", "right", "home", "end", "pageup", "pagedown", "tab", "shift+tab", "enter")
EDITS = (
    *("backspace", "delete", "enter", "space", "f6", "f7", "shift+up", "shift+down", "shift+left", "shift+end"),
    *("ctrl+left", "ctrl+right", "ctrl+shift+k", *(f"ctrl+{letter}" for letter in "adekuvwxyzzz")),
)
KEYS = (
    *MOVES,
    *EDITS,
    "escape",
    "f1",
    "f3",
    "f4",
    "ctrl+l",
    *string.ascii_letters,
    *string.digits,
    *string.punctuation,
)
WORDS = ("Peat", "Osei, K.", "2019", "soil", "yes", "paper.pdf", "holdings.ris", "title:", "-", "é", "土")
PASTES = (
    *awkward.TITLES,
    *("", " ", "\n\n\n", "a\tb\t\tc", "one\r\ntwo\rthree\n", "a\u2028b\x0bc\x0cd\x85e\x1cf", "\0\x07\x08\x7f\x9b"),
    *(
        "e\u0301\u0301\u200d\u202e",
        "👩‍👩‍👧‍👦🇩🇪❤️",
        "x" * 700,
        "{",
        '{"a": 1}',
        '"',
        "\\",
        "%_*?(",
        "9" * 30,
        "2019-13-45",
    ),
    *("10.1234/abc", "https://example.org/a", "Marlow, T.\nOsei, K.\nIbsen, R.", "TY  - JOUR\nTI  - Elm\nER  - \n"),
    awkward.CROWD,
    "Hedgerow soils hold more carbon. " * 100,
)
FIELDS = (
    *("creators", "creators", "creators", "title", "description", "keyword", "work_type", "extra", "visibility"),
    *("subject", "funding", "chair", "binding", "attic"),
)
OWN_FIELDS = {
    "subject": {"vocabulary": "subjects"},
    "chair": {"kind": "name", "staff_only": True, "label": "Chair of the board of examiners", "help": "[/] Who sat."},
    "binding": {"choices": ["Cloth", "Paper"], "closed": True},
}
LISTS = {"keyword": "soil; peat; elm", "subject": "Soil", "description": "One.\n\nTwo.\nThree."}


def stock_awkwardly(desk):
    """Returns the IDs of records in many states."""
    declare(desk, attic={}, chair={"repeats": True})
    outdated = desk.submitted("Of fields that have changed", attic="Box 4", chair="Oak; Elm")
    forms = {"forms": {"thesis": ("chair", "collections")}, "required_fields": {"thesis": ("title", "files")}}
    declare(desk, forms, **OWN_FIELDS)
    load(desk)
    made = [stock(desk), desk.live("Soil carbon under hedgerows", **HEDGEROWS), outdated]
    made += [desk.submitted(title, creators="Marlow, T.; Osei, K.; {A Society}") for title in awkward.TITLES]
    made.append(
        desk.live(
            "A crowd",
            files=[carried(), paper("[b]crowd.pdf")],
            creators=awkward.CROWD,
            description="One.\n\nTwo.\nThree.",
        )
    )
    made.append(desk.submitted("A secret", confidential="yes", authority="MAIN", parent=made[0], **HEDGEROWS))
    made += [desk.draft(f"Draft of {name}", name, **HEDGEROWS) for name in ("student", "editor", "coordinator")]
    run.audit(desk.admin)
    return made


class RandomUser:
    """Wanders through all the screens."""

    FEW_STEPS = 20

    def __init__(self, desk, drive, name, seed):
        self.desk, self.name, self.random = desk, name, random.Random(seed)
        self.steps = []
        """What was done, for the report of a failure."""
        self.reached = Counter()
        """The screens, dialogs and tabs that were shown."""
        self._drive, self._records = drive, stock_awkwardly(desk)
        self.person = drive(desk.session(name))

    def take_steps(self, count):
        for _ in range(count):
            if self.person.app._exit:
                self._come_back()
            else:
                habits = self._habits()
                self.random.choices(list(habits), list(habits.values()))[0]()
            if not self.person.app._exit:
                self._look()

    def _habits(self):
        anywhere = {self._press_keys: 3, self._paste: 2, self._resize: 2, self._click: 1, self._meddle: 2}
        if self.person.app.screen.is_modal:
            return anywhere | {self._answer: 16, self._type: 3, self._move: 3}
        if self._editor:
            in_form = {self._type: 3, self._edit: 5, self._move: 4, self._go_to_field: 4, self._go_to_tab: 3}
            return anywhere | in_form | {self._run_command: 8, self._meddle: 4, self._resize: 3}
        return anywhere | {self._run_command: 12, self._move: 3, self._open_record: 3}

    @property
    def _editor(self):
        screen = self.person.app.desk_screen
        return screen if isinstance(screen, EditorScreen) else None

    def _look(self):
        screen = self.person.app.screen
        self.person.sees()
        self.reached[type(screen).__name__] += 1
        if screen is self._editor:
            self.reached[screen.tabs.active] += 1

    def _do(self, step, *arguments):
        self.steps.append(f"{step}{arguments!r}"[:200])
        getattr(self.person, step)(*arguments)

    def _some(self, keys, most):
        return self.random.choices(keys, k=self.random.randint(1, most))

    def _come_back(self):
        self.steps.append("start again")
        self.person.close()
        self.person = self._drive(self.desk.session(self.name))

    def _press_keys(self):
        self._do("press", *self._some(KEYS, 4))

    def _move(self):
        self._do("press", *[self.random.choice(MOVES)] * self.random.randint(1, 4))

    def _edit(self):
        self._do("press", *self._some(EDITS, 5))

    def _type(self):
        self._do("type", self.random.choice(WORDS))

    def _paste(self):
        self._do("paste", self.random.choice(PASTES))

    def _resize(self):
        tiny = (self.random.randint(1, 40), self.random.randint(1, 30))
        slivers = (tiny[0] // 4 + 1, 24), (80, tiny[1] // 3 + 1)
        for size in self._some((tiny, (tiny[0], 24), *slivers, self.random.choice(TINY), NARROW, WIDE, WIDE), 3):
            self._do("resize", size)
            self.person.sees()

    def _click(self):
        x, y = map(self.random.randrange, self.person.app.size)
        self._do(self.random.choice(("click_at", "click_at", "scroll_at")), x, y)

    def _answer(self):
        dialog = self.person.app.screen
        if isinstance(dialog, ChoiceDialog):
            self._do("press", self.random.choice([*dialog._choices, "escape"]))
        else:
            self._do("press", *self.random.choice((["enter"], ["down", "enter"], ["x", "enter"], ["escape"])))

    def _run_command(self):
        """Any that is possible now, since random keys alone would seldom get far."""
        app = self.person.app
        offer = self.random.choice([offer for offer in app.offers() if offer.why_not() is None])
        self._start(offer.command.id, lambda: app.run_offer(offer))

    def _open_record(self):
        record_id = self.random.choice([*self._records, None, None, None])
        self._start(f"open {record_id}", lambda: self.person.app.open("editor", record_id, None))
        if self._editor and self._editor.why_read_only() and self.random.random() < 0.7:
            self._do("press", "e")

    def _go_to_field(self):
        self._do("press", "ctrl+o", *self.random.choice(FIELDS)[:4], "enter")

    def _go_to_tab(self):
        editor = self._editor
        name = self.random.choice(editor.tabs.names)
        self._start(f"tab {name}", lambda: editor.show_tab(name))

    def _start(self, what, work):
        self.steps.append(what)
        self.person.start(work)

    def _meddle(self):
        """Mostly with the record that is open."""
        desk, admin, me = self.desk, self.desk.admin, self.desk.session(self.name)
        record_id, other_id = self.random.sample(self._records, 2)
        record_id = (self._editor and self._editor.opened.id) or record_id
        entries = self.random.choice(({"creators": "Quill, A."}, {"creators": ""}, {"description": "", "title": "Z"}))
        role, grant = self.random.choice(("student", "editor", "coordinator")), self.random.random() < 0.5
        changes = {
            "take over": lambda: review.take_over(desk.coordinator, record_id),
            "take over as admin": lambda: review.take_over(admin, record_id),
            "release": lambda: review.release(admin, record_id, force=True),
            "hand over": lambda: review.hand_over(admin, edit.edit(admin, record_id).id, self.name),
            "save in another terminal": lambda: edit.save(me, record_id, entries),
            "type in another terminal": lambda: unsaved_text.keep(me, self.random.choice((record_id, "new")), entries),
            "submit in another terminal": lambda: review.submit(me, record_id),
            "save": lambda: edit.save(admin, edit.edit(admin, record_id).id, entries),
            "attach": lambda: files.attach(admin, edit.edit(admin, record_id).id, carried("[b]notes.txt", "x")),
            "commit": lambda: commit.commit(admin, record_id, not_duplicate=True),
            "discard": lambda: edit.discard(admin, record_id),
            "delete": lambda: delete_and_archive.delete(admin, record_id),
            "withdraw": lambda: withdraw_and_correct.withdraw(admin, record_id, "In error."),
            "merge": lambda: merge.merge(admin, record_id, other_id),
            "change the role": lambda: people.change_adder(admin, self.name, role=role, grant=["commit"] * grant),
        }
        for change in self._some(list(changes), 3):
            self.steps.append(f"from outside: {change} {record_id}")
            with suppress(DeskError):
                changes[change]()
        if not self.person.app.screen.is_modal and self.random.random() < 0.7:
            self._do("notice_changes")


class RandomTypist(RandomUser):
    """Keeps to the form, where most can go wrong, and keeps losing the record to colleagues."""

    FEW_STEPS = 25

    def _habits(self):
        if self.person.app.screen.is_modal:
            return {self._answer: 1}
        if not self._editor or self._editor.opened.gone:
            return {self._open_own_record: 1}
        if self._editor.why_read_only():
            return {self._walk_through: 3, self._move: 1, self._edit: 1, self._resize: 1, self._open_own_record: 2}
        in_field = {self._type: 1, self._paste: 3, self._edit: 4, self._move: 2, self._click: 1, self._use_aid: 2}
        return in_field | {self._go_to_field: 4, self._resize: 3, self._meddle: 1, self._lose_record: 2}

    def _open_own_record(self):
        own = self.desk.draft("Peat", self.name, **HEDGEROWS, **LISTS) if self.random.random() < 0.7 else None
        self._start(f"open {own}", lambda: self.person.app.open("editor", own, self.random.choice(FIELDS)))

    def _use_aid(self):
        self._do("press", self.random.choice(("f3", "f4", "ctrl+l", "ctrl+f")))

    def _walk_through(self):
        self._do("press", *[self.random.choice(("enter", "enter", "down", "up"))] * 12)

    def _lose_record(self):
        if not self._editor.opened.id:
            self._open_own_record()
        self.steps.append("from outside: take over")
        with suppress(DeskError):
            review.take_over(self.desk.admin, self._editor.opened.id or "")
        self._do("notice_changes")
