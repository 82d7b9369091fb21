"""What the commands say of a file beside their answer."""

from editdesk.desk.workflow import edit, files, review
from tests.cli.running import run
from tests.papers import paper


def test_a_pdf_that_cannot_be_read_is_remarked_on_as_it_comes_in(desk, tmp_path):
    (broken := tmp_path / "broken.pdf").write_bytes(b"%PDF-1.4 cut short")
    for words in (["new", "title=Owls", "--file"], ["attach", desk.draft(by="admin")]):
        assert 'The file "broken.pdf" is damaged' in run(desk, *words, str(broken)).err


def test_a_batch_commit_says_what_earlier_versions_still_offer(desk):
    edit.revise(desk.editor, record_id := desk.live(files=[paper()]))
    files.detach(desk.editor, record_id, "paper.pdf")
    review.submit(desk.editor, record_id)
    assert "Earlier versions still offer paper.pdf;" in run(desk, "batch", "commit", f"id:{record_id}", "--yes").out


def test_a_detail_that_is_given_twice_is_refused(desk):
    result = run(desk, "file", "set", desk.draft(by="admin", files=[paper()]), "paper.pdf", "licence=a", "licence=b")
    assert result.code == 2 and "licence is given twice" in result.err
