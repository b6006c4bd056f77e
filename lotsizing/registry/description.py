"""Reads what a plugin class declares (its name, rules and options), and creates objects of it."""

import inspect
import math
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from traceback import extract_tb
from typing import Any, Literal

from lotsizing.errors import BadRequest, InputError, PluginError, located, shown, unknown
from lotsizing.model.keys import ALL_RULES
from lotsizing.model.levels import LEVEL_RULES

Kind = Literal["constructor", "move", "search", "oracle", "family", "policy", "forecaster"]

METHODS: dict[Kind, str] = {
    "constructor": "construct",
    "move": "propose",
    "search": "search",
    "oracle": "solve",
    "family": "generate",
    "policy": "order",
    "forecaster": "forecast",
}
"""The method that a plugin of each kind must have."""

_PROBLEM_KINDS = frozenset({"item", "site"})
_TYPES = {each.__name__: each for each in (bool, int, float, str)}


@dataclass(frozen=True)
class Option:
    """A plugin's own parameter."""

    name: str
    type: type
    default: object

    def parse(self, value: Any) -> object:
        """The value in this option's type. Text is converted, as it comes from the command line."""
        if isinstance(value, str) and self.type is not str:
            with suppress(KeyError, ValueError):
                text = value.strip().lower()
                value = {"true": True, "false": False}[text] if self.type is bool else self.type(text)
        if self.type is float and type(value) is int:
            value = float(value)
        if type(value) is not self.type or (isinstance(value, float) and not math.isfinite(value)):
            expected = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
            raise InputError(f"expected {expected[self.type]}, not {shown(value)}")
        return value


@dataclass(frozen=True)
class Plugin:
    """A registered plugin."""

    kind: Kind
    name: str
    distribution: str
    """The installed package that supplies it."""
    summary: str
    rules: frozenset[str]
    options: Mapping[str, Option]
    factory: type
    problem_kinds: frozenset[str]
    """`item`, `site` or both. Its class declares them as `plans`."""

    @classmethod
    def describe(cls, kind: Kind, factory: object, distribution: str) -> "Plugin":
        """Read a class's declarations, or raise `PluginError` if they are malformed."""
        if not isinstance(factory, type) or not callable(getattr(factory, METHODS[kind], None)):
            raise PluginError(f"a {kind} must be a class with a method {METHODS[kind]}(), unlike {factory!r}")
        return cls._of_class(kind, factory, distribution)  # type: ignore[arg-type]

    @classmethod
    @lru_cache(maxsize=256)
    def _of_class(cls, kind: Kind, factory: type, distribution: str) -> "Plugin":
        name = getattr(factory, "name", None) or re.sub(r"(?<=.)([A-Z])", r"-\1", factory.__name__).lower()
        if not isinstance(name, str) or not re.fullmatch(r"[\w-]+", name):
            raise PluginError(f"the name of a {kind} may hold letters, digits, - and _, unlike {name!r}")
        known = ALL_RULES | LEVEL_RULES
        declared = getattr(factory, "rules", ALL_RULES if kind in ("oracle", "policy") else ())
        rules = frozenset([declared] if isinstance(declared, str) else declared)
        if unknown_rules := rules - known:
            raise PluginError(f"{kind} {name} declares an {unknown('rule', min(unknown_rules), known)}")
        rules |= LEVEL_RULES if kind == "oracle" else set()  # They reach it as rows like any other.
        summary = (inspect.getdoc(factory) or "").partition("\n")[0]
        plans = getattr(factory, "plans", _PROBLEM_KINDS if kind in ("oracle", "forecaster") else "item")
        problem_kinds = frozenset([plans] if isinstance(plans, str) else plans)
        if not problem_kinds or not problem_kinds <= _PROBLEM_KINDS:
            raise PluginError(f'{kind} {name}: plans must be "item", "site" or a set of both, not {plans!r}')
        return cls(kind, name, distribution, summary, rules, _options(factory), factory, problem_kinds)

    def honours(self, rules: frozenset[str], problem_kind: str) -> bool:
        """Whether it supports these rules, for an `item` or a `site`."""
        return problem_kind in self.problem_kinds and not self.unknown_rules(rules, problem_kind)

    def unknown_rules(self, rules: frozenset[str], problem_kind: str) -> frozenset[str]:
        """A site's moves and searches need not declare the items' rules, since every plan of theirs is audited."""
        exempt = problem_kind == "site" and self.kind in ("move", "search")
        return (rules & LEVEL_RULES if exempt else rules) - self.rules

    @property
    def listed_kind(self) -> str:
        """Its kind, or `site-<kind>` if it is for sites only. So every plugin listed as a `move` works on an item."""
        return self.kind if "item" in self.problem_kinds else f"site-{self.kind}"

    def create(self, options: Mapping[str, object]) -> Any:
        """A new object of the class. `options` is keyed by `plugin.key`, and may hold other plugins' too."""
        arguments = {}
        for key, option in self.options.items():
            if (full := f"{self.name}.{key}") in options:
                with located(f"option {full}"):
                    arguments[key] = option.parse(options[full])
        with self.reporting_errors():
            try:
                return self.factory(**arguments)
            except ValueError as error:  # The user's fault if they gave options, and else a bug in the plugin.
                if not (arguments or isinstance(error, InputError)):
                    raise
                raise BadRequest(f"{self.kind} {self.name}: {error}") from None

    @contextmanager
    def reporting_errors(self) -> Iterator[None]:
        """Turn an exception inside the block into a `PluginError` that names this plugin and its line."""
        try:
            yield
        except (PluginError, BadRequest):
            raise
        except Exception as error:
            source = getattr(sys.modules.get(self.factory.__module__), "__file__", None)
            lines = [frame.lineno for frame in extract_tb(error.__traceback__) if frame.filename == source]
            where = f" ({Path(source).name}, line {lines[-1]})" if source and lines else ""
            raise PluginError(f"{self.kind} {self.name} failed: {type(error).__name__}: {error}{where}") from error

    def to_dict(self) -> dict[str, Any]:
        """The entry that `lotsizing plugins --json` prints."""
        return {
            "kind": self.listed_kind,
            "name": self.name,
            "distribution": self.distribution,
            "summary": self.summary,
            "rules": sorted(self.rules),
            "plans": sorted(self.problem_kinds),
            "options": {
                name: {"type": option.type.__name__, "default": option.default} for name, option in self.options.items()
            },
        }


def _options(factory: type) -> dict[str, Option]:
    options = {}
    for name, parameter in inspect.signature(factory).parameters.items():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD) or name in ("name", "rules"):
            continue
        declared = getattr(parameter.annotation, "__name__", parameter.annotation)
        option_type = _TYPES.get(str(declared).removesuffix(" | None"), type(parameter.default))
        if parameter.default is parameter.empty or option_type not in _TYPES.values():
            raise PluginError(f"option {name} of {factory.__name__} must be a bool, int, float or str with a default")
        options[name] = Option(name, option_type, parameter.default)
    return options
