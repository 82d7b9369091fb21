"""The desk's fields and the labels in `extra`, from either of which values can be adopted into a field."""

from collections.abc import Sequence
from functools import partial

from textual.app import ComposeResult

from editdesk.desk.imports.suggest_fields import suggest_for_extra
from editdesk.desk.reading import field_values, listing
from editdesk.model.declarations import declaration_of, traits_of
from editdesk.model.errors import Refused
from editdesk.model.metadata import adoption
from editdesk.model.metadata.field_set import label_key
from editdesk.model.metadata.fields import Field, Kind
from editdesk.model.text import counted, shortened
from editdesk.model.workflow.eligibility import why_not_add
from editdesk.tui.actions.batch_edit import pick_field, run_edit, undo_last
from editdesk.tui.actions.embargoed import ask_about_embargoed
from editdesk.tui.actions.suggested_fields import show_suggested
from editdesk.tui.dialogs.form import prompt
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.base.desk_screen import DeskScreen
from editdesk.tui.screens.base.record_screen import undo_last_command
from editdesk.tui.styled import BLANK, MUTED, Piece, line
from editdesk.tui.widgets.bars import Tabs
from editdesk.tui.widgets.layout import boxed, split, toolbar
from editdesk.tui.widgets.pane import Block, Pane, labelled
from editdesk.tui.widgets.rows import Column, RowList, needs_row

DECLARED, IN_EXTRA = "Fields", "Labels in extra"
_NO_EXTRA = "No record has anything in extra."
_AMONG = "Among the records that a query finds; all, if it is empty. A preview comes next."

LabelCount = tuple[str, int]

_FIELD_COLUMNS: tuple[Column[Field], ...] = (
    Column("Label", lambda field: field.label, 20, snug=True),
    Column("Kind", lambda field: (declaration_of(field)["kind"], "$secondary"), 10, snug=True),
    Column("Notes", lambda field: (", ".join(traits_of(field)), MUTED)),
)


def _described(field: Field) -> list[Block]:
    declared = declaration_of(field)
    pairs = [
        ("Name", field.name),
        ("Help", field.help),
        ("From", ", ".join(field.import_labels)),
        ("Vocabulary", declared["vocabulary"]),
        ("Choices", "; ".join(declared["choices"])),
    ]
    origin = "Declared in desk.toml" if field.local else "Built in"
    return [line(field.label, "bold"), line(origin, MUTED), BLANK, *labelled(pairs, most_lines=12)]


def _can_adopt(field: Field) -> bool:
    return field.kind is not Kind.EXTRA


def _why_not_adopt(screen: "FieldsScreen") -> str | None:
    if screen.tabs.active == IN_EXTRA:
        return why_not_add(screen.app.person) or needs_row(screen.labels)
    field = screen.rows.current
    return why_not_add(screen.app.person) or (None if field and _can_adopt(field) else "Choose another field.")


def _why_not_suggest(screen: "FieldsScreen") -> str | None:
    return why_not_add(screen.app.person)


class FieldsScreen(DeskScreen):
    def __init__(self) -> None:
        super().__init__()
        self.tabs = Tabs([DECLARED, IN_EXTRA], self._show_tab)
        self.rows = RowList(_FIELD_COLUMNS, lambda field: field.name, on_move=self._describe, on_open=self.adopt)
        columns: list[Column[LabelCount]] = [
            Column("Records", lambda row: f"{row[1]:,}", 9, right=True, snug=True),
            Column("Label", lambda row: row[0], snug=True),
            Column("Belongs in", self._home_cell),
        ]
        self.labels = RowList(columns, lambda row: row[0], empty=_NO_EXTRA, on_open=self.adopt)
        self._pane = Pane()
        self._views = {DECLARED: split(self.rows, self._pane), IN_EXTRA: boxed(self.labels)}
        self._counts: list[LabelCount] | None = None

    def body(self) -> ComposeResult:
        yield toolbar(self.tabs)
        yield from self._views.values()

    async def reload(self) -> None:
        self._counts = None
        self.rows.show(sorted(self.app.session.fields.values(), key=lambda field: not field.local))
        await self._show_tab(self.tabs.active)

    async def _show_tab(self, name: str) -> None:
        for other, view in self._views.items():
            view.display = other == name
        self.set_focus(self.rows if name == DECLARED else self.labels)
        if name == IN_EXTRA:
            self.labels.show(await self._label_counts())

    async def _label_counts(self) -> list[LabelCount]:
        """Counting reads every record, so it waits until it is needed."""
        if self._counts is None:
            count = partial(field_values.extra_labels, self.app.session)
            self._counts = await self.app.long_call("Counting the labels", count)
        return self._counts

    def _describe(self, field: Field | None) -> None:
        self._pane.show(_described(field) if field else [])

    def _home_of(self, label: str) -> Field | None:
        return adoption.home_of(self.app.session.fields, label)

    def _home_cell(self, row: LabelCount) -> Piece:
        field = self._home_of(row[0])
        return f"→ {field.label}" if field else ""

    @undo_last_command
    async def undo_last_batch(self) -> None:
        await undo_last(self.app)

    @command("fields.adopt", "Move values out of extra into a field", "enter", why_not=_why_not_adopt, footer="Adopt")
    async def adopt(self) -> None:
        if self.tabs.active == DECLARED:
            if (field := self.rows.current) and (labels := await self._pick_labels(field)):
                await self._adopt(field, labels)
        elif row := self.labels.current:
            label, _ = row
            if field := await pick_field(self.app, f"Move {shortened(label)} into", _can_adopt, self._home_of(label)):
                await self._adopt(field, [label])

    @command("fields.suggest", "Suggest fields for what is in extra", "f", why_not=_why_not_suggest, footer="Suggest")
    async def suggest(self) -> None:
        suggested = await self.app.long_call("Reading the records", partial(suggest_for_extra, self.app.session))
        await show_suggested(self.app, suggested, "adopt their values")

    async def _pick_labels(self, field: Field) -> Sequence[str] | None:
        """The field's own labels come first, together."""
        if not (counts := await self._label_counts()):
            raise Refused(_NO_EXTRA)
        keys = set(map(label_key, adoption.own_labels(self.app.session.fields, field)))
        own = [label for label, _ in counts if label_key(label) in keys]
        options = [Option([label], label, counted(count, "record")) for label, count in counts]
        options.sort(key=lambda option: option.label not in own)
        together = [Option(own, ", ".join(own), "all its own labels")] if len(own) > 1 else []
        return await pick(self.app, f"Fill {field.label} from", [*together, *options], in_notes=False)

    async def _adopt(self, field: Field, labels: Sequence[str]) -> None:
        app, record_ids = self.app, list[str]()
        edit = await app.call(lambda session: adoption.adopting(session.terms(), field.name, labels))

        async def find(query: str) -> None:
            embargoed = await ask_about_embargoed(app, query, reach=listing.Reach.DRAFT_OR_LIVE)
            search = partial(field_values.records_with_labels, app.session, labels, query, with_embargoed=embargoed)
            record_ids[:] = await app.long_call("Finding the records", search)

        intro = "\n\n".join(filter(None, [_AMONG, adoption.exposure_warning(app.session.fields, field.name, labels)]))
        title = f"Move {shortened(', '.join(labels))} into {field.label}"
        if await prompt(app, title, intro, hint="type:thesis", required=False, submit=find) is not None:
            await run_edit(app, record_ids, edit)
