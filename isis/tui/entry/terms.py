"""Browse an authority list: follow relations, mark several terms, or create a missing one."""

from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.content import Content
from textual.widgets import Input, OptionList
from textual.widgets.option_list import Option

from isis.entry.saving import impatient
from isis.text import printable
from isis.tui.entry.advice import RELATIONS
from isis.tui.kit import Dialog, KeyBar, Line, Plain, Values, _, ask, flow, guarded, one_line
from isis.vocabulary.thesaurus import Relation, Thesaurus

_LISTED = 100


class TermBrowser(Dialog[list[str]]):
    """Gives preferred terms. The left list follows what is typed; the right one has the relations of its term."""

    CSS_PATH = "entry.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f2", "accept", "Insert", key_display="Enter"),
        Binding("enter", "accept_marked", show=False, priority=True),
        Binding("tab", "switch", "Relations"),
        Binding("f5,insert", "mark", "Mark"),
        Binding("f6", "create", "New term"),
        Binding("down", "list('cursor_down')", show=False),
        Binding("up", "list('cursor_up')", show=False),
        Binding("pagedown", "list('page_down')", show=False),
        Binding("pageup", "list('page_up')", show=False),
    ]

    def __init__(self, title: str, thesaurus: Thesaurus, start: str, *, several: bool) -> None:
        super().__init__(title, classes="tall")
        self._thesaurus, self._several = thesaurus, several
        self._marked: list[str] = []
        self._names: list[str] = []
        self._related: list[str] = []
        self._typed: str | None = None
        self._as_stored = {printable(start): start}
        self._input = Input(printable(start), placeholder=_("Type the start of a term"), compact=True)
        self._terms, self._relations = OptionList(compact=True), OptionList(compact=True, id="relations")
        self._terms.can_focus = False
        self._note, self._basket = Plain(classes="note"), Plain(classes="basket")

    def body(self) -> ComposeResult:
        yield self._input
        yield Horizontal(self._terms, self._relations)
        yield self._note
        yield self._basket
        yield KeyBar()

    def on_mount(self) -> None:
        self.on_input_changed()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "accept_marked":
            return self._relations.has_focus and bool(self._marked)
        return action != "mark" or self._several

    @guarded
    def on_input_changed(self) -> None:
        typed = self._as_stored.get(self._input.value, self._input.value).strip()
        if typed != self._typed:
            self._typed = typed
            self._names = self._thesaurus.complete(typed, _LISTED) or self._thesaurus.near(typed, 10)
            self._terms.set_options(self._row(name) for name in self._names)
            self._terms.highlighted = 0 if self._names else None
            self._describe()

    def _row(self, name: str) -> Content:
        preferred = self._thesaurus.preferred(name)
        mark = "✓ " if preferred and set(preferred) <= set(self._marked) else "  "
        use = one_line(f"→ {' + '.join(preferred)}", "italic") if preferred != [name] else ""
        return Content.assemble(mark, one_line(name), " ", use)

    @property
    def _current(self) -> str:
        side, names = (self._relations, self._related) if self._relations.has_focus else (self._terms, self._names)
        return "" if side.highlighted is None else names[side.highlighted]

    def _describe(self) -> None:
        at = self._terms.highlighted
        term = None if at is None else self._thesaurus.find(self._names[at])
        options: list[Option] = []
        self._related = []
        for relation, label in RELATIONS.items():
            if term and term[relation]:
                options.append(Option(one_line(_(label), "bold"), disabled=True))
                options += [Option(self._row(name)) for name in term[relation]]
                self._related += ["", *term[relation]]
        self._relations.set_options(options)
        notes = term.notes if term else []
        missing = (
            [] if self._thesaurus.complete(self._typed or "", 1) else [_("No term starts like this. F6 creates it.")]
        )
        self._note.show(" ".join(missing or notes))

    @guarded
    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        if event.option_list is self._terms:
            self._describe()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if event.option_list is self._relations:
            self._follow(self._related[event.option_index])

    def _follow(self, name: str) -> None:
        self._input.value = printable(name)
        self._as_stored[self._input.value] = name
        self.set_focus(self._input)

    async def action_list(self, action: str) -> None:
        self.on_input_changed()
        await self._terms.run_action(action)

    def action_switch(self) -> None:
        if self._relations.has_focus or not self._related:
            self.set_focus(self._input)
        else:
            self._relations.highlighted = 1
            self.set_focus(self._relations)

    def _preferred(self) -> list[str]:
        self.on_input_changed()
        return self._thesaurus.preferred(self._current) if self._current else []

    def action_mark(self) -> None:
        for name in self._preferred():
            self._marked.remove(name) if name in self._marked else self._marked.append(name)
        for side, names in (self._terms, self._names), (self._relations, self._related):
            for at, name in enumerate(names):
                if name:
                    side.replace_option_prompt_at_index(at, self._row(name))
        self._basket.show(_("Marked: {terms}", terms="; ".join(self._marked)) if self._marked else "")
        self._input.select_all()

    def action_accept(self) -> None:
        if chosen := self._marked or self._preferred():
            self.finish(chosen)

    def action_accept_marked(self) -> None:
        """Among the relations, Enter otherwise follows one."""
        self.action_accept()

    @guarded
    def on_input_submitted(self) -> None:
        self.action_accept()

    @guarded
    def on_click(self, event: events.Click) -> None:
        if event.chain == 2 and event.widget is self._terms:
            self.action_accept()

    @flow
    async def action_create(self) -> None:
        if name := await create_term(self, self._thesaurus, self._input.value.strip()):
            self._typed = None
            self._follow(name)
            self.on_input_changed()


async def create_term(dialog: TermBrowser, thesaurus: Thesaurus, name: str) -> str:
    """Returns the new term, or '' if the user thought better of it."""

    def add(values: Values) -> None:
        links = {each: [values[each.value]] for each in (Relation.BROADER, Relation.USE) if values[each.value].strip()}
        with impatient(thesaurus.db):
            thesaurus.add(values["term"], values["note"].strip(), links)

    fields = [
        Line("term", _("Term"), name, required=True),
        Line("note", _("Scope note"), help=_("Optional: when to use this term.")),
        Line("broader", _("Broader"), help=_("Optional: a more general term that is already in the list.")),
        Line("use", _("Use"), help=_("Only if this is not to be used itself: the term to use instead.")),
    ]
    values = await ask(dialog, _("New term in {name}", name=thesaurus.db.name), fields, ok=_("Create"), check=add)
    return values["term"].strip() if values else ""
