"""Numbers and lists as they appear in messages."""

import sys
from collections.abc import Iterable, Sequence


def figure(value: float) -> str:
    """A quantity or a cost with the digits that a person needs: 1,250.5, 40, 0.00031."""
    if value and not 0.01 <= abs(value) < 1e15:
        return f"{value:.3g}"
    return f"{value + 0.0:,.{2 if abs(value) >= 1 else 4}f}".rstrip("0").rstrip(".")


def listing(words: Iterable[str], joint: str = "and") -> str:
    """Words as in a sentence: a, b and c."""
    *most, last = words
    return f"{', '.join(most)} {joint} {last}" if most else last


def plural(noun: str) -> str:
    """Items, dishes, boxes, deliveries. A noun that ends in one s is left as it is."""
    if noun.endswith(("sh", "ch", "x", "ss")):
        return f"{noun}es"
    return f"{noun[:-1]}ies" if noun.endswith("ry") else f"{noun.removesuffix('s')}s"


def counted(count: int, noun: str) -> str:
    """1 item, 2 items."""
    return f"{count:,} {noun if count == 1 else plural(noun)}"


def some(names: Sequence[str], most: int) -> str:
    """The first names, and how many more there are."""
    return ", ".join(names[:most]) + f" and {len(names) - most:,} more" * (len(names) > most)


def printable(text: str) -> str:
    """A user's text on one line, without the control characters that could steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() or c == "\u200d" else " " for c in text)


def shell_word(text: str) -> str:
    """Text as one argument of a command to paste. The shell of Windows does not know POSIX's single quotes."""
    if sys.platform == "win32":
        from mslex import quote
    else:
        from shlex import quote
    return quote(text)
