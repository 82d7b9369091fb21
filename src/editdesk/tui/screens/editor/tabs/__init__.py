"""The editor's tabs. Each is made when it is first shown."""

from editdesk.tui.screens.editor.tabs.access import AccessTab
from editdesk.tui.screens.editor.tabs.base import Tab
from editdesk.tui.screens.editor.tabs.details import DetailsTab
from editdesk.tui.screens.editor.tabs.files import FilesTab
from editdesk.tui.screens.editor.tabs.history import HistoryTab
from editdesk.tui.screens.editor.tabs.issues import IssuesTab
from editdesk.tui.screens.editor.tabs.pages import ChangesTab, PreviewTab
from editdesk.tui.screens.editor.tabs.versions import VersionsTab

TABS: dict[str, type[Tab]] = {
    "Details": DetailsTab,
    "Access": AccessTab,
    "Files": FilesTab,
    "Issues": IssuesTab,
    "Changes": ChangesTab,
    "Preview": PreviewTab,
    "History": HistoryTab,
    "Versions": VersionsTab,
}
FOR_GUESTS = ("Details", "Files", "Versions")
