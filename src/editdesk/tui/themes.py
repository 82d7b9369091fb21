"""The themes, and where the style sheets are. They keep to 256 colours, since most SSH sessions get no more."""

from pathlib import Path

from textual.theme import Theme


def _variables(*, muted: str, rule: str, cursor: str, selection: str, text: str, page: str) -> dict[str, str]:
    return {
        "text": text,
        "text-muted": muted,
        "text-disabled": muted,
        "rule": rule,
        "border-blurred": rule,
        "block-cursor-background": cursor,
        "block-cursor-foreground": text,
        "block-cursor-text-style": "bold",
        "block-cursor-blurred-background": cursor,
        "block-cursor-blurred-foreground": text,
        "input-cursor-background": text,
        "input-cursor-foreground": page,
        "input-selection-background": selection,
        "scrollbar": rule,
        "scrollbar-hover": muted,
        "scrollbar-active": muted,
        "scrollbar-background": page,
        "scrollbar-background-hover": page,
        "scrollbar-background-active": page,
    }


DARK = Theme(
    name="dark",
    primary="#87afff",
    secondary="#87d7d7",
    accent="#d7afff",
    success="#87d787",
    warning="#ffd787",
    error="#ff8787",
    foreground="#dadada",
    background="#1c1c1c",
    surface="#262626",
    panel="#303030",
    text_alpha=1,
    variables=_variables(
        muted="#949494", rule="#4e4e4e", cursor="#3a3a3a", selection="#5f5f87", text="#dadada", page="#1c1c1c"
    ),
)
LIGHT = Theme(
    name="light",
    primary="#005faf",
    secondary="#005f5f",
    accent="#8700af",
    success="#005f00",
    warning="#875f00",
    error="#af0000",
    foreground="#262626",
    background="#ffffff",
    surface="#eeeeee",
    panel="#e4e4e4",
    dark=False,
    text_alpha=1,
    variables=_variables(
        muted="#626262", rule="#bcbcbc", cursor="#d7d7ff", selection="#afd7ff", text="#262626", page="#ffffff"
    ),
)
_OWN = "ansi_default"
TERMINAL = Theme(
    name="terminal",
    ansi=True,
    primary="ansi_cyan",
    secondary="ansi_cyan",
    accent="ansi_magenta",
    success="ansi_green",
    warning="ansi_yellow",
    error="ansi_red",
    foreground=_OWN,
    background=_OWN,
    surface=_OWN,
    panel=_OWN,
    boost=_OWN,
    variables=_variables(muted=_OWN, rule=_OWN, cursor=_OWN, selection="ansi_blue", text=_OWN, page=_OWN)
    | {
        "ansi-background": _OWN,
        "ansi-foreground": _OWN,
        "block-cursor-text-style": "reverse",
        "input-cursor-text-style": "reverse",
        "scrollbar": "ansi_cyan",
    },
)
THEMES = (DARK, LIGHT, TERMINAL)


def theme_for(chosen: str | None, color_system: str | None, no_color: bool) -> str:
    if no_color:
        return TERMINAL.name
    if any(theme.name == chosen for theme in THEMES):
        return str(chosen)
    return TERMINAL.name if color_system == "standard" else DARK.name


def style_sheets() -> list[Path]:
    """The shared sheets first, so that a screen's own can override them."""
    package = Path(__file__).parent.parent
    folder = package / "styles" if (package / "styles").is_dir() else package.parent.parent / "styles"
    return sorted(folder.glob("*.tcss"), key=lambda sheet: (sheet.stem not in ("colours", "widgets"), sheet.name))
