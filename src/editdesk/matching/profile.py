"""What the matcher needs to know of one record."""

from editdesk.matching.titles import full_title, title_words
from editdesk.model.fields import Values
from editdesk.model.text import words


class Profile:
    def __init__(self, values: Values) -> None:
        self.title = "".join(title_words(full_title(values)))
        self.year = values.get("published_date", "")[:4]
        self.families = {
            word for name in values.get("creators", ()) for word in words(name.get("family") or name.get("name", ""))
        }


def profile(values: Values) -> Profile:
    return Profile(values)
