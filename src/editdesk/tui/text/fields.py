"""How a field is named in a list to pick from."""

from editdesk.model.metadata.field_set import BUILT_IN, label_from
from editdesk.model.metadata.fields import Field
from editdesk.model.query import name_in


def label_to_pick(field: Field) -> str:
    """A label such as `type`, which `fields suggest` can give, must not outrank the built-in field that it names."""
    own = label_from(field.name)
    if field.local and field.label != own and name_in(field.label) in BUILT_IN:
        return f"{own} ({field.label})"
    return field.label
