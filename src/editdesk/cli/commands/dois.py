"""Minting DOIs, and seeing how they stand."""

import click

from editdesk.cli.call import Call
from editdesk.cli.command_classes import Group
from editdesk.cli.output import Answer
from editdesk.cli.parameters import record_argument, version_option
from editdesk.cli.shared_answers import listed
from editdesk.model.results.dois import DoiView
from editdesk.model.results.json_shapes import doi_json
from editdesk.model.results.paging import every

section = Group("DOIs")
doi = section.subgroup("doi", "Mint DOIs at DataCite, and see how they stand.")
_DOI = "{doi, id, version, state, due, tried_at, error}"


@doi.add(gives=_DOI, over_ssh=True, asks=True)
@record_argument
@version_option("A DOI for this version alone.")
def mint(call: Call, record_id: str, number: int | None) -> Answer:
    """Register a DOI for a live public record, and print it.

    It asks only on a terminal. Running it again gives the same DOI. If DataCite fails, maintain tries again.
    """
    from editdesk.desk.dois import minting

    if call.can_ask:
        name, is_registered = minting.plan_mint(call.session, record_id, number)
        if not is_registered:
            call.confirm(f"register {name}, which can never be deleted")
    minted = minting.mint(call.session, record_id, number)
    return Answer(doi_json(minted), [minted.doi])


@doi.add("list", gives=f"[{_DOI}]", over_ssh=True)
@click.option("--failed", is_flag=True, help="Only those with an error.")
def list_dois(call: Call, failed: bool) -> Answer:
    """List the DOIs that the desk has minted or is to mint, each with its state and last error."""
    from editdesk.desk.dois.listing import minted_dois

    def as_row(minted: DoiView) -> tuple[object, ...]:
        return minted.doi, minted.standing, minted.tried_at and call.moment(minted.tried_at), minted.error

    found = every(lambda window: minted_dois(call.session, failed, window))
    empty = "No DOI has an error." if failed else "No DOI has been minted."
    return listed(found, doi_json, ("DOI", "State", "Last request", "Error"), as_row, empty)
