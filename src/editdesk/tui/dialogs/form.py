"""Small forms, and the prompt, which is a form of one line."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from datetime import date

from textual import events, on
from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll
from textual.content import Content
from textual.message import Message
from textual.suggester import SuggestFromList
from textual.widgets import Input, Static

from editdesk.model.errors import BadInput, DeskError
from editdesk.tui.dialogs.base import Dialog
from editdesk.tui.framework.commands import Offer, command
from editdesk.tui.framework.shell import Shell
from editdesk.tui.styled import ERROR, GOOD, MUTED, styled
from editdesk.tui.widgets.boxes import LineBox
from editdesk.tui.widgets.lines import LinesWidget
from editdesk.tui.widgets.text_box import TextBox

Answers = dict[str, str]
Submit = Callable[[Answers], Awaitable[object]]

Foresee = Callable[[Answers], str]
"""Says what the answers so far come to, or raises a DeskError."""

YES_NO = ("no", "yes")


@dataclass(frozen=True)
class Question:
    name: str
    label: str
    value: str = ""
    hint: str = ""
    choices: Sequence[str] = ()
    """The only answers, stepped through with the arrows or space, or reached by their first letter."""
    suggestions: Sequence[str] = ()
    required: bool = False
    lines: int = 1


class Stepper(LinesWidget, can_focus=True):
    """A choice among a few values that changes in place, where Textual's Select would open a list."""

    class Changed(Message):
        pass

    def __init__(self, choices: Sequence[str], value: str = "") -> None:
        super().__init__()
        self._choices = list(choices)
        self.value = value if value in choices else choices[0]

    def lines(self) -> Sequence[tuple[Content, str]]:
        return [(styled(("‹ ", MUTED), self.value, (" ›", MUTED)), "")]

    @command("choice.next", "Change", "space right", footer=True, menu=False)
    def step(self, by: int = 1) -> None:
        self._take(self._choices[(self._choices.index(self.value) + by) % len(self._choices)])

    @command("choice.previous", "Previous choice", "left", menu=False)
    def step_back(self) -> None:
        self.step(-1)

    def on_click(self) -> None:
        self.step()

    def check_consume_key(self, key: str, character: str | None) -> bool:
        initials = {choice[:1].lower() for choice in self._choices}
        return character is not None and character.isalpha() and character.lower() in initials

    def on_key(self, event: events.Key) -> None:
        place = self._choices.index(self.value) + 1
        onward = self._choices[place:] + self._choices[:place]
        if event.is_printable and event.character:
            letters = event.character.lower(), self.shell.last_key.lower()  # as typed, and else by the key's place
            fitting = (c for letter in letters for c in onward if c.lower().startswith(letter))
            self._take(next(fitting, self.value))

    def _take(self, value: str) -> None:
        self.value = value
        self.redraw()
        self.post_message(self.Changed())


def _in_text_box(form: "FormDialog") -> str | None:
    return "Enter starts a new line here." if isinstance(form.focused, TextBox) else None


def _not_last(form: "FormDialog") -> str | None:
    return _in_text_box(form) or (None if form.focused is form.boxes[-1] else "There are more questions.")


def _last(form: "FormDialog") -> str | None:
    return "This is the last question." if form.focused is form.boxes[-1] else _in_text_box(form)


class FormDialog(Dialog[Answers]):
    AUTO_FOCUS = "LineBox, TextBox, Stepper"

    def __init__(
        self,
        title: str,
        questions: Sequence[Question],
        intro: str,
        submit: Submit | None,
        foresee: Foresee | None = None,
    ) -> None:
        super().__init__(title)
        self._foresee, self._outlook = foresee, Static(id="outlook", markup=False)
        self._questions, self._intro, self._submit = questions, intro, submit
        self.boxes = [_box_for(question) for question in questions]
        self._problem = Static(id="problem", markup=False)

    def body(self) -> ComposeResult:
        width = max(len(question.label) for question in self._questions)
        with VerticalScroll(id="questions", can_focus=False):
            if self._intro:
                yield Static(styled(self._intro), id="intro")
            for question, box in zip(self._questions, self.boxes, strict=True):
                with Horizontal(classes="question"):
                    if width:
                        yield Static(styled(question.label.ljust(width + 2)), classes="label")
                    yield box
        if self._foresee:
            self._show_outlook()
            yield self._outlook
        yield self._problem

    def on_descendant_focus(self) -> None:
        """By a class, since Textual does not restyle a label when the focus moves to the box beside it."""
        for label, box in zip(self.query(".label"), self.boxes, strict=False):
            label.set_class(box is self.focused, "-current")

    def footer_rank(self, offer: Offer) -> int | None:
        """Where enter finishes the form, a second key for that is left out."""
        return None if offer.command.id == "form.save" and not _not_last(self) else int(offer.owner is not self)

    def _answers(self) -> Answers:
        texts = (box.text if isinstance(box, TextBox) else box.value for box in self.boxes)
        return {question.name: text.strip() for question, text in zip(self._questions, texts, strict=True)}

    @on(Input.Changed)
    @on(Stepper.Changed)
    def _show_outlook(self) -> None:
        if self._foresee:
            self._outlook.display, self._problem.display = True, False
            try:
                self._outlook.update(styled((self._foresee(self._answers()), GOOD)))
            except DeskError as refusal:
                self._outlook.update(styled((str(refusal), MUTED)))

    @command("form.finish", "Done", "enter", why_not=_not_last, footer=True, menu=False, priority=True)
    async def finish(self) -> None:
        answers = self._answers()
        for question, box in zip(self._questions, self.boxes, strict=True):
            if question.required and not answers[question.name]:
                self.set_focus(box)
                self._show_problem(f"{question.label or 'This'} cannot be left empty.")
                return
        try:
            if self._submit:
                await self._submit(answers)
        except DeskError as refusal:
            self._show_problem(str(refusal))
        else:
            await self.answer(answers)

    @command("form.next", "Next", "enter down", why_not=_last, footer=True, menu=False, priority=True)
    def next_question(self) -> None:
        self.focus_next()

    @command("form.previous", "Previous", "up", why_not=_in_text_box, menu=False, priority=True)
    def previous_question(self) -> None:
        self.focus_previous()

    @command("form.save", "Done", "ctrl+s", footer=True, menu=False, priority=True)
    async def save(self) -> None:
        await self.finish()

    def _show_problem(self, problem: str) -> None:
        self._problem.update(styled((f"✗ {problem}", ERROR)))
        self._outlook.display, self._problem.display = False, True


def _box_for(question: Question) -> LineBox | TextBox | Stepper:
    if question.choices:
        return Stepper(question.choices, question.value)
    if question.lines > 1:
        box = TextBox(question.value, placeholder=styled(question.hint))
        box.styles.height = question.lines
        return box
    suggester = SuggestFromList(question.suggestions, case_sensitive=False) if question.suggestions else None
    return LineBox(question.value, question.hint, suggester=suggester)


async def fill_in(
    app: Shell,
    title: str,
    questions: Sequence[Question],
    *,
    intro: str = "",
    submit: Submit | None = None,
    foresee: Foresee | None = None,
) -> Answers | None:
    """Show a form. If `submit` raises a DeskError, it stays open with its text and shows the reason."""
    return await app.ask(FormDialog(title, questions, intro, submit, foresee))


async def prompt(
    app: Shell,
    title: str,
    intro: str = "",
    *,
    value: str = "",
    hint: str = "",
    required: bool = True,
    suggestions: Sequence[str] = (),
    lines: int = 1,
    submit: Callable[[str], Awaitable[object]] | None = None,
) -> str | None:
    question = Question("text", "", value, hint, suggestions=suggestions, required=required, lines=lines)
    on_submit = (lambda answers: submit(answers["text"])) if submit else None
    answers = await fill_in(app, title, [question], intro=intro, submit=on_submit)
    return None if answers is None else answers["text"]


def read_day(typed: str) -> date:
    try:
        return date.fromisoformat(typed)
    except ValueError:
        raise BadInput(f'"{typed}" is not a day; write it as 2031-05-17.') from None
