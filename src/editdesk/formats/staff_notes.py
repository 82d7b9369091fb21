"""Values that their source showed only to its staff. They travel in `extra`, under labels that say so."""

from collections.abc import Callable, Iterable, Iterator

from editdesk.model.results.exchange import Incoming

STAFF_ONLY = "staff only: "


def noting_staff_values(records: Iterable[Incoming | None], warn: Callable[[str], None]) -> Iterator[Incoming]:
    """The records that were read, with one warning at the first that has such a value."""
    warned = False
    for record in filter(None, records):
        if not warned and any(label.startswith(STAFF_ONLY) for label in record.values.get("extra", ())):
            warned = True
            warn(
                f"From {record.place} on, notes or addresses meant for staff go to the records' histories, "
                "which guests never see."
            )
        yield record
