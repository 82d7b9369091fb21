"""The kinds of part that the site's addresses are made of."""

from werkzeug.routing import BaseConverter, IntegerConverter, PathConverter


class FileName(PathConverter):
    """A name is a label, and may hold slashes and line ends anywhere."""

    regex = r"[\s\S]+"
    part_isolating = False

    def to_python(self, value: str) -> str:
        return value.removesuffix(" ")  # see `Addresses.file`


class Digits(BaseConverter):
    regex = "[0-9]{1,20}"


class HandlePart(BaseConverter):
    regex = r"[\w.~-]{1,100}"


class Number(IntegerConverter):
    regex = "[0-9]{1,9}"


PATH_PARTS = {"file_name": FileName, "digits": Digits, "handle_part": HandlePart, "int": Number}
