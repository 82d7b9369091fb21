"""The shape of a JSON value: the path to each key, with the types that were found there."""

from collections import defaultdict

RECORD = (
    "id registry_status phase lifecycle_status work_type visibility embargo_until doi parent authority collections "
    "version revision notice metadata files withheld_files pending review errors"
)
_TYPES = {dict: "object", list: "list", str: "text", bool: "boolean", int: "number", float: "number"}
# Their keys are fields, roles or issue types, so they vary with what the desk holds.
_MAPS = ("changes", "signoffs", "open_issues", "extra", "changed", "spared")


def shape_of(*values):
    """Paths read like jq's: `.files[].name`. A null says nothing of the type, so its key has an empty list."""
    found = defaultdict(set)
    for value in values:
        _walk(value, "", found)
    return {path or ".": sorted(types) for path, types in sorted(found.items())}


def _walk(value, path, found):
    found[path] |= set() if value is None else {_TYPES[type(value)]}
    if path.endswith((".before", ".after")):
        found[path].clear()  # any field's value
    elif isinstance(value, list):
        for item in value:
            _walk(item, f"{path}[]", found)
    elif isinstance(value, dict):
        is_map = path.rpartition(".")[2] in _MAPS
        for key, item in value.items():
            _walk(item, f"{path}.{'*' if is_map else key}", found)
