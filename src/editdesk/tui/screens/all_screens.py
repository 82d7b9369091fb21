"""The class of each screen in `screen_index`. Each is imported when it is opened, since all of them take 0.1 s."""

from editdesk.tui.desk_shell import BaseScreen


def screen_class(name: str) -> type[BaseScreen]:
    match name:
        case "queue":
            from editdesk.tui.screens.queue import QueueScreen

            return QueueScreen
        case "deposits":
            from editdesk.tui.screens.deposits import DepositsScreen

            return DepositsScreen
        case "catalogue":
            from editdesk.tui.screens.catalogue import CatalogueScreen

            return CatalogueScreen
        case "issues":
            from editdesk.tui.screens.issues.screen import IssuesScreen

            return IssuesScreen
        case "duplicates":
            from editdesk.tui.screens.duplicates.screen import DuplicatesScreen

            return DuplicatesScreen
        case "history":
            from editdesk.tui.screens.history import HistoryScreen

            return HistoryScreen
        case "inbox":
            from editdesk.tui.screens.inbox import InboxScreen

            return InboxScreen
        case "import":
            from editdesk.tui.screens.importing.screen import ImportScreen

            return ImportScreen
        case "batches":
            from editdesk.tui.screens.batches import BatchesScreen

            return BatchesScreen
        case "values":
            from editdesk.tui.screens.tidy_values import ValuesScreen

            return ValuesScreen
        case "fields":
            from editdesk.tui.screens.fields import FieldsScreen

            return FieldsScreen
        case "vocabularies":
            from editdesk.tui.screens.vocabularies.screen import VocabulariesScreen

            return VocabulariesScreen
        case "registry":
            from editdesk.tui.screens.registry.screen import RegistryScreen

            return RegistryScreen
        case "report":
            from editdesk.tui.screens.report import ReportScreen

            return ReportScreen
        case "people":
            from editdesk.tui.screens.people.screen import PeopleScreen

            return PeopleScreen
        case "outbox":
            from editdesk.tui.screens.outbox import OutboxScreen

            return OutboxScreen
        case "keys":
            from editdesk.tui.screens.change_keys import KeysScreen

            return KeysScreen
        case "editor":
            from editdesk.tui.screens.editor.screen import EditorScreen

            return EditorScreen
        case "merge":
            from editdesk.tui.screens.duplicates.merge_screen import MergeScreen

            return MergeScreen
        case "counts":
            from editdesk.tui.screens.counts import CountsScreen

            return CountsScreen
        case "reader":
            from editdesk.tui.screens.reader import ReaderScreen

            return ReaderScreen
    raise KeyError(name)
