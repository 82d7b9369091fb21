"""EPrints' lists and compound values: their items, their parts, and the flat form that a compound may come in."""

from collections.abc import Iterable

from editdesk.formats.streams.safe_xml import Element, local_name, text_of

_COMPOUNDS = (
    *("creators", "editors", "contributors", "exhibitors", "producers", "conductors", "lyricists"),
    *("corp_creators", "corp_contributors", "related_url", "funders", "relation", "dates"),
)


def is_list(element: Element) -> bool:
    return len(element) > 0 and local_name(element[0]) == "item"


def items_of(element: Element) -> list[Element]:
    return list(element) if is_list(element) else [element]


def has_names(element: Element) -> bool:
    return len(element) > 0 and element.find(".//{*}family") is not None


def leaves_of(element: Element) -> list[Element]:
    return [leaf for leaf in element.iter() if not len(leaf) and text_of(leaf).strip()]


def flattened(element: Element) -> str:
    return labelled(leaves_of(element)) if len(element) else text_of(element).strip()


def labelled(leaves: Iterable[Element]) -> str:
    """As in "agency: Moor Trust; grant_number: 77"."""
    return "; ".join(f"{local_name(leaf)}: {text_of(leaf).strip()}" for leaf in leaves)


def join_flat_lists(record: Element) -> None:
    """Rewrites parallel lists, such as `creators_name` and `creators_id`, as the compound that they are parts of."""
    named = [(local_name(element), element) for element in record if "_" in local_name(element)]
    of_people = [name.removesuffix("_name") for name, element in named if name.endswith("_name") and has_names(element)]
    prefixes = tuple(f"{compound}_" for compound in (*_COMPOUNDS, *of_people))
    flat: dict[str, dict[str, list[Element]]] = {}
    for name, element in named:
        if name.startswith(prefixes) and (is_list(element) or name.endswith(("_name", "_id", "_orcid", "_url"))):
            prefix = next(filter(name.startswith, prefixes))
            flat.setdefault(prefix[:-1], {}).setdefault(name.removeprefix(prefix), []).extend(items_of(element))
            record.remove(element)
    for compound, parts in flat.items():
        whole = record.find(f"{{*}}{compound}")
        _add_parts(_new_child(record, compound) if whole is None else whole, parts)


def _add_parts(whole: Element, parts: dict[str, list[Element]]) -> None:
    """A file may have both forms. Lists that agree with the compound complete its items, and any others follow them."""
    agrees = all(
        _words(held) == _words(value)
        for part, values in parts.items()
        for row, value in zip(whole, values, strict=False)
        if (held := row.find(f"{{*}}{part}")) is not None
    )
    rows = list(whole) if agrees else []
    rows += [_new_child(whole, "item") for _ in range(len(rows), max(map(len, parts.values())))]
    for part, values in parts.items():
        for row, value in zip(rows, values, strict=False):
            if row.find(f"{{*}}{part}") is None:
                joined = _new_child(row, part if part[:1].isalpha() else f"_{part}")  # a tag cannot start with a digit
                joined.text = value.text
                joined.extend(list(value))


def _new_child(parent: Element, name: str) -> Element:
    parent.append(child := parent.makeelement(name))
    return child


def _words(element: Element) -> list[str]:
    return sorted(text_of(leaf).strip() for leaf in leaves_of(element))
