"""The errors that the library raises on purpose. Each message says where, what, and what to do."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class LotsizingError(Exception):
    """The base of every error below."""


class InputError(LotsizingError, ValueError):
    """A file, a value or a request cannot be used as given."""


class BadRequest(InputError):
    """The request was at fault, not the plugin that was running when this came to light."""


class AuditError(LotsizingError, ValueError):
    """A plan breaks a rule of its instance."""


class PluginError(LotsizingError):
    """A plugin raised, or returned something that makes no sense."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def shown(value: object, longest: int = 40) -> str:
    """A user's value as it appears in a message: spelt as in JSON, short, and on one line."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, int) and abs(value) >= 10**longest:
        return "a huge number"
    text = str(value)
    text = "".join(c if c.isprintable() else " " for c in text[:longest]) + "…" * (len(text) > longest)
    return f'"{text}"' if isinstance(value, str) else text


def unknown(
    what: str, name: object, known: Iterable[str], *, listed: bool = True, most: int | None = None
) -> InputError:
    """The error for a name that is not among `known`, with the nearest one that is. It lists `most` of them."""
    names = sorted(known)
    message = f"unknown {what} {shown(name)}."
    spelt = {each.lower(): each for each in names}
    nearest = [spelt[each] for each in get_close_matches(str(name)[:100].strip().lower(), spelt, n=1)]
    if nearest:
        message += f" Did you mean {nearest[0]}?"
    if listed or not nearest:
        message += f" Known: {', '.join(names[:most]) or 'none'}{', …' if len(names[:most]) < len(names) else '.'}"
    return InputError(message)


def describe(error: BaseException) -> str:
    """An exception in one line."""
    return str(error) if isinstance(error, LotsizingError) else f"{type(error).__name__}: {error}"
