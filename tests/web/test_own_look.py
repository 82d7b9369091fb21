from tests.cli.running import answer
from tests.docs.test_examples import PAGES, blocks
from tests.web.visiting import visitor


def write(desk, name, text):
    path = desk.folder / "site" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def test_a_desk_replaces_the_style_sheet_from_the_next_request(desk):
    site = visitor(desk)
    built_in = site.get("/style.css")
    again = {"If-None-Match": built_in.headers["ETag"]}
    assert (built_in.mimetype, site.get("/style.css", headers=again).status_code) == ("text/css", 304)
    write(desk, "style.css", "body {}")
    assert (site.get("/style.css", headers=again).text, site.get("/built-in.css").text) == ("body {}", built_in.text)


def test_the_manuals_template_holds_while_it_is_there(desk):
    site, (example,) = visitor(desk), [code for fence, code in blocks(PAGES["site.md"]) if fence == "html"]
    before = site.get("/").text
    path = write(desk, "templates/base.html", example)
    assert "Takedown policy" in site.get("/").text and "Feed of new records" in site.get("/browse").text
    path.unlink()
    assert site.get("/").text == before


def test_a_faulty_template_is_named_in_the_log_and_not_on_the_page(desk, caplog):
    site = visitor(desk)
    write(desk, "templates/base.html", "\n{% nonsense %}")
    reply = site.get("/")
    assert (reply.status_code, "nonsense" in reply.text) == (500, False)
    assert 'base.html", line 2' in caplog.text


def test_a_backup_has_them(desk, tmp_path):
    write(desk, "templates/home.html", "Welcome")
    answer(desk, "backup", tmp_path / "backup.tar", who="admin")
    answer(desk, "--desk", tmp_path / "restored", "restore", tmp_path / "backup.tar", who=None)
    assert (tmp_path / "restored/site/templates/home.html").read_text() == "Welcome"
