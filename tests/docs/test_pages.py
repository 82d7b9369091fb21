import re

import pytest

from editdesk.tui.key_reference import all_commands
from tests.docs import key_reference
from tests.docs.test_examples import PAGES, ROOT


def test_the_keys_are_up_to_date():
    assert key_reference.page() == PAGES["keys.md"], "docs/keys.md is stale; run: make docs"
    assert len(re.findall(r"(?m)^\| (?!Keys \|)", PAGES["keys.md"])) == len(all_commands())


def anchors(text):
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in re.findall(r"(?m)^#+ (.*)", text)}


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_somewhere(page):
    folder = ROOT if page in ("README.md", "CHANGELOG.md") else ROOT / "docs"
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (folder / (path or page)).read_text(encoding="utf-8", errors="replace")
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    assert [page for page in PAGES if f"](docs/{page}) |" not in PAGES["README.md"]] == ["README.md", "CHANGELOG.md"]


@pytest.mark.parametrize("word", ["adder", "pending copy", "metadata authority"])
def test_a_page_explains_our_own_words_where_they_first_appear(word):
    """In bold where the sentence explains it, or as a link to the page that does."""
    pattern = word.removesuffix("y").replace(" ", r"\s") + r"\w*"
    for page in PAGES.keys() - {"architecture.md", "benchmarks.md", "keys.md"}:
        first = re.search(
            rf"(?i)\b{pattern}(\*\*|\]\((docs/)?words\.md\))?", re.sub(r"(?s)```.*?```|`.*?`", "", PAGES[page])
        )
        assert not first or first[1], page


@pytest.mark.parametrize("page", ["docs/architecture.md", "CONTRIBUTING.md"])
def test_every_path_that_a_contributor_is_sent_to_exists(page):
    paths = re.findall(r"`([\w.]+/[\w./]*)`", (ROOT / page).read_text(encoding="utf-8"))
    assert paths
    assert [
        path for path in paths if not any((ROOT / top / path).exists() for top in ("", "src", "src/editdesk"))
    ] == []
