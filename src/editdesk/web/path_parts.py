"""The kinds of part that the addresses of files, and old addresses, are made of."""

from flask.blueprints import BlueprintSetupState
from werkzeug.routing import BaseConverter, PathConverter


class FileName(PathConverter):
    """A name is a label, and may hold slashes and line ends anywhere."""

    regex = r"[\s\S]+"
    part_isolating = False


class Digits(BaseConverter):
    regex = "[0-9]{1,20}"


class HandlePart(BaseConverter):
    regex = r"[\w.~-]{1,100}"


def add_path_parts(setup: BlueprintSetupState) -> None:
    setup.app.url_map.converters.update(file_name=FileName, digits=Digits, handle_part=HandlePart)
