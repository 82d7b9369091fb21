"""Running the public site until a signal stops it."""

import gc
import logging
import signal
from typing import NoReturn

import click

from editdesk.cli.call import Call
from editdesk.cli.output import Answer
from editdesk.cli.parameters import Privileged, together
from editdesk.model.site.addresses import DEFAULT_HOST, DEFAULT_PORT

listening_options = together(
    click.option(
        "--host",
        type=Privileged(),
        default=DEFAULT_HOST,
        metavar="HOST",
        help=f"The address to listen on; by default {DEFAULT_HOST}, which only this machine reaches.",
    ),
    click.option(
        "--port",
        type=click.IntRange(0, 65535),
        default=DEFAULT_PORT,
        metavar="PORT",
        help=f"The port to listen on; by default {DEFAULT_PORT}, and 0 takes any that is free.",
    ),
)


def serve_site(call: Call, host: str, port: int) -> NoReturn:
    """The answer is printed as soon as the site listens, for whoever waits to visit it."""
    from editdesk.web.server import SiteServer

    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    call.session.spare_memory()
    server = SiteServer(call.session, host.removeprefix("[").removesuffix("]"), port)
    url = server.served.session().settings.site.addresses.base
    if server.on_every_address and url == server.address:
        call.warn_of([f"The site's links lead to {url}, which no other machine reaches; set url under [site]."])
    gc.freeze()  # the objects made so far last; from now on, collect garbage more often than at the start
    gc.set_threshold(10_000)
    former = {number: signal.signal(number, lambda *_: server.stop()) for number in (signal.SIGINT, signal.SIGTERM)}
    facts = {"address": server.address, "url": url, "folder": str(call.session.desk.folder.absolute())}
    public = "" if url == server.address else f" for {url}"
    try:
        call.output.give(Answer(facts, [f"Serving the catalogue at {server.address}{public} (ctrl+c stops it)"]))
        server.run()
    finally:
        for number, handler in former.items():
            signal.signal(number, handler)
    raise click.exceptions.Exit(0)
