"""Records whose text is hard to lay out."""

from tests.tui.driver import HOSTILE

LONG_TITLE = " ".join(f"Hedgerow{number:02} and" for number in range(40))[:500]
CROWD = "; ".join(f"Family{number}, Given{number}" for number in range(300))
TITLES = (HOSTILE, LONG_TITLE, "生け垣の下の土壌炭素に関する長期的な研究", "كربون التربة تحت الأسيجة النباتية")
