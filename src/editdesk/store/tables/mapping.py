"""The base of the SQLModel classes, and short ways to declare their fields."""

from typing import Any, ClassVar

from sqlalchemy import Table, Text
from sqlmodel import Field, SQLModel
from sqlmodel.main import SQLModelMetaclass

from editdesk.store.tables.columns import Json
from editdesk.store.tables.declaring import METADATA


class _Mapping(SQLModelMetaclass):
    """A class that names a `__table__` gets that table's columns, so each field needs only its type and default."""

    def __new__(cls, name: str, bases: tuple[type[Any], ...], body: dict[str, Any], **options: Any) -> Any:
        for stored in body["__table__"].columns if "__table__" in body else ():
            default = {"default": body[stored.name]} if stored.name in body else {}
            body[stored.name] = Field(sa_column=stored, **default)
        return super().__new__(cls, name, bases, body, **options)


class Row(SQLModel, metaclass=_Mapping):
    # Rows are never validated by pydantic, and building its validators would slow every command.
    model_config = {"defer_build": True}
    metadata = METADATA
    __table__: ClassVar[Table]


def column(kind: Any = Text, **options: Any) -> Any:
    return Field(sa_type=kind, **options)


def optional(kind: Any = Text, **options: Any) -> Any:
    return Field(default=None, sa_type=kind, **options)


def text_list() -> Any:
    return Field(default_factory=list, sa_type=Json)
