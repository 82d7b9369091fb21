"""What a benchmark finds, and how it is printed."""

from dataclasses import dataclass

_COLUMNS = "{:<62} {:>10} {:>10} {:>6} {:>12}  {}"
HEADINGS = _COLUMNS.format("", "measured", "baseline", "ratio", "target", "").rstrip()


@dataclass(frozen=True)
class Figure:
    """With a baseline, `most` bounds the ratio to it; without, the value itself."""

    what: str
    value: float
    most: float
    baseline: float | None = None
    unit: str = "s"

    @property
    def holds(self) -> bool:
        return self.value <= self.most * (1 if self.baseline is None else self.baseline)

    def __str__(self) -> str:
        against = ("", "", f"≤ {self._shown(self.most)}")
        if self.baseline is not None:
            against = (self._shown(self.baseline), f"{self.value / self.baseline:.2f}", f"≤ {self.most:g}×")
        return _COLUMNS.format(self.what, self._shown(self.value), *against, "holds" if self.holds else "MISSES")

    def _shown(self, value: float) -> str:
        if self.unit == "s" and value < 1:
            return f"{value * 1000:.1f} ms"
        return f"{value:,.{0 if value >= 100 or value == int(value) else 2}f} {self.unit}"
