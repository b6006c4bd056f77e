"""Reads a sweep's TOML config into a `Study`, and checks all of it before the first run."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields
from functools import partial
from glob import glob
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.experiments.study import Case, Drawn, Entry, Group, Replayed, Study, digest, drawn_cases, labelled
from lotsizing.model.generic import Problem, kind_of
from lotsizing.model.instance import Instance, has_cost
from lotsizing.model.timeline import distinct
from lotsizing.model.validation import check_format, check_size, whole
from lotsizing.planning.engine.method import Method
from lotsizing.reading.formats.config import keys_of, parse_toml
from lotsizing.reading.options import Options, repeated
from lotsizing.reading.read import read_problems
from lotsizing.registry.description import Kind
from lotsizing.registry.installed import registry

FORMAT = "lotsizing-config/1"
MOST_RUNS = 5_000_000

_TOP_KEYS = ("format", "seed", "reference", "repeats", "instances", "vary", "methods")
_FAMILY_KEYS = ("name", "family", "periods", "count", "seed", "shelf_life", "cut_from", "options", "set")
_TABLES = ("items", "stock", "stores", "suppliers", "lines", "recipes", "locations")
_TEXT_FLAGS = {"from": "start", "to": "end"} | {key: key for key in ("sheet", "decimal", "dates", "encoding", "step")}
_LIST_FLAGS = {"item": "only"} | {key: key for key in ("column", "ignore", "where")}
"""The reading flags by the form of their values, each with its name in `Options`."""
_FILE_KEYS = ("name", "files", "set", *_TABLES, *_LIST_FLAGS, *_TEXT_FLAGS)
_FLAGS = tuple({"bound": "no_bound"}.get(field.name, field.name) for field in fields(Method) if field.name != "options")
_KINDS: dict[str, Kind] = {
    "construct": "constructor",
    "search": "search",
    "oracle": "oracle",
    "policy": "policy",
    "forecaster": "forecaster",
}
_REPLAY_FLAGS = ("policy", "forecaster", "test", "country", "seed")

Note = Callable[[str], object]


def read_config(path: Path, note: Note) -> Study:
    """The study that a TOML file describes."""
    with located(str(path)):
        config = keys_of(parse_toml(path, note), _TOP_KEYS)
        check_format(config.get("format"), FORMAT)
        seed, repeats = _whole(config, "seed", 0, 0), _whole(config, "repeats", 1, 1)
        entries = []
        for position, table in enumerate(_sections(config, "methods"), 1):
            with located(f"method {shown(table['name']) if 'name' in table else position}"):
                entries += _entries(table, seed, repeats)
        groups: list[Group] = []
        count = 0
        for position, table in enumerate(_sections(config, "instances"), 1):
            with located(f"instances {position}"):
                found, size = _groups(table, seed, path.parent, note)
            groups += found
            count += size
        with located("vary"):
            vary = {key: _listed(values, key) for key, values in keys_of(config.get("vary", {})).items()}
        if (total := count * prod(map(len, vary.values())) * sum(entry.repeats for entry in entries)) > MOST_RUNS:
            raise InputError(f"the sweep has {total:,} runs; the limit is {MOST_RUNS:,}")
        if len({getattr(entry.method, "test", 0) for entry in entries}) > 1:
            raise InputError("costs over different periods do not compare: give all methods a policy and the same test")
        names = [entry.name for entry in entries]
        _check_distinct(names, "two methods are called")
        reference = None if "reference" not in config else _matched(config["reference"], names)
        if reference not in (None, *names):
            raise unknown("reference method", reference, names)
        study = Study(config, groups, vary, entries, reference)
        _check_cases(study)
    return study


def _sections(config: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    if not config.get(key):
        raise InputError(f"there is no [[{key}]] section")
    with located(key):
        return [keys_of(table) for table in (config[key] if isinstance(config[key], list) else [config[key]])]


def _listed(value: object, key: str) -> list[Any]:
    """A value or a list of values, as a list without repeats."""
    values = value if isinstance(value, list) else [value]
    if not values or len(set(map(repr, values))) < len(values):
        raise InputError(f"{key}: the list {'holds an entry twice' if values else 'is empty'}")
    return values


def _number(value: Any) -> Any:
    """Convert a number that was written in quotation marks. Anything else is returned as it is."""
    if isinstance(value, str) and re.fullmatch(r"\s*\d{1,15}(\.\d+)?\s*", value, re.ASCII):
        return float(value) if "." in value else int(value)
    return value


def _whole(table: Mapping[str, Any], key: str, default: int, least: int) -> int:
    return whole(_number(table[key]), key, least) if key in table else default


def _matched(value: Any, names: Sequence[str]) -> Any:
    """The name that a word stands for, whatever its case or the spaces around it."""
    if not isinstance(value, str) or value in names:
        return value
    word = unicodedata.normalize("NFKC", value).strip().casefold()
    return next((name for name in names if name.casefold() == word), value)


def _plugin(kind: Kind, value: Any) -> str:
    return registry().get(kind, _matched(value, [plugin.name for plugin in registry().all(kind)])).name


def _entries(table: dict[str, Any], seed: int, repeats: int) -> list[Entry]:
    """The methods of one [[methods]] section: one for each point of its grid of flags and options."""
    flags = _REPLAY_FLAGS if table.keys() & {"policy", "forecaster"} else _FLAGS
    table = keys_of(table, ("name", "repeats", "option", "options", *flags))
    moves = table.get("moves")
    if isinstance(moves, list) and not any(isinstance(move, list) for move in moves):
        table["moves"] = [moves]
    axes = {key: _listed(table[key], key) for key in flags if key in table}
    for key, value in _options(table.get("option"), table.get("options")):
        axes[key] = [*axes.get(key, ()), *_listed(value, key)]
    if prod(map(len, axes.values())) > 10_000:
        raise InputError("its grid has more than 10,000 points")
    entries = []
    for values in product(*axes.values()):
        chosen = dict(zip(axes, values, strict=True))
        method = _method({"seed": seed, **chosen})
        varied = {key: value for key, value in chosen.items() if len(axes[key]) > 1}
        name = labelled(str(table.get("name", "")).strip() or method.describe(), varied)
        entries.append(Entry(name, method, _whole(table, "repeats", repeats, 1)))
    return entries


def _options(*tables: Any) -> Iterator[tuple[str, Any]]:
    """The plugin options, written as `{"beam.width" = 8}`, `{beam.width = 8}` or `["beam.width=8"]`."""
    for table in filter(None, tables):
        if not isinstance(table, Mapping):
            for text in _listed(table, "option"):
                if "=" not in str(text):
                    raise InputError(f"option: expected PLUGIN.KEY=VALUE, not {shown(text)}")
                yield from _options(dict([map(str.strip, str(text).split("=", 1))]))  # type: ignore[list-item]
            continue
        for key, value in table.items():
            if isinstance(value, Mapping):
                yield from ((f"{key}.{inner}", each) for inner, each in value.items())
            elif "." not in key:
                raise InputError(f'option {shown(key)}: name its plugin too, as in "beam.width"')
            else:
                yield key, value


def _method(flags: dict[str, Any]) -> Method | Replayed:
    """The method that these flags describe. A key with a point in it is a plugin's option."""
    options = {key: flags.pop(key) for key in list(flags) if "." in key}
    flags = {key: _plugin(_KINDS[key], value) if key in _KINDS else _number(value) for key, value in flags.items()}
    if flags.keys() & {"policy", "forecaster"}:
        flags["test"] = whole(flags["test"], "test", 1) if "test" in flags else None
        return Replayed(**flags, options=options)
    if "moves" in flags:
        moves = flags["moves"] if isinstance(flags["moves"], list) else str(flags["moves"]).split(",")
        flags["moves"] = [_plugin("move", move) for move in moves if move not in ("", "none")]
        flags.setdefault("search", "descent")
    if not isinstance(no_bound := flags.pop("no_bound", False), bool):
        raise InputError(f"no_bound: expected true or false, not {shown(no_bound)}")
    return Method(**flags, options=options, bound=not no_bound)


def _groups(table: dict[str, Any], seed: int, folder: Path, note: Note) -> tuple[list[Group], int]:
    """The groups of instances of one [[instances]] section, and how many instances they hold."""
    if ("family" in table) == ("files" in table):
        raise InputError("give either family or files")
    table = keys_of(table, _FAMILY_KEYS if "family" in table else _FILE_KEYS)
    settings = keys_of(table.get("set", {}))
    if "files" in table:
        cases = _file_cases(table, settings, folder, note)
        return [partial(iter, cases)], len(cases)
    if "periods" not in table:
        raise InputError("periods is missing")
    horizons = [whole(_number(periods), "periods", 1) for periods in _listed(table["periods"], "periods")]
    cut_from = _whole(table, "cut_from", 0, max(horizons))
    life = _whole(table, "shelf_life", 0, 1)
    count = _whole(table, "count", 1, 1)
    check_size(cut_from or max(horizons), life or None)
    options = tuple(_options(table.get("options")))
    if any(isinstance(value, list | dict) for _, value in options):
        raise InputError("options: a family's option takes one value. Add a section, with a name, for each")
    recipe = Drawn("", cut_from, 0, _whole(table, "seed", seed, 0), 0, life or None, options)
    families = [_plugin("family", family) for family in _listed(table["family"], "family")]
    name = str(table.get("name", ""))
    groups: list[Group] = []
    for family in families:
        label = f"{name}-{family}" if name and len(families) > 1 else name or family
        groups.append(partial(drawn_cases, label, family, horizons, count, recipe, settings))
    return groups, len(families) * len(horizons) * count


def _file_cases(table: dict[str, Any], settings: dict[str, Any], folder: Path, note: Note) -> list[Case]:
    flags: dict[str, Any] = {key: folder / str(table[key]) for key in _TABLES if key in table}
    flags |= {name: str(table[key]) for key, name in _TEXT_FLAGS.items() if key in table}
    for key, name in _LIST_FLAGS.items():
        if key in table:
            flags[name] = [text for each in _listed(table[key], key) for text in repeated(each)]
    options = Options(set=settings, note=note, **flags)
    cases = []
    for file in _files(_listed(table["files"], "files"), folder):
        instances = read_problems([folder / file], options, costs_needed=False)
        for instance, name in zip(instances, distinct([instance.name for instance in instances]), strict=True):
            label = file.with_suffix("").as_posix() + f"/{name}" * (name != file.stem)
            family = str(table.get("name") or _family(instance, file, len(instances)))
            cases.append(Case(label, family, instance.n, instance, {}, digest(instance.to_dict(), family)))
    return cases


def _files(patterns: list[Any], folder: Path) -> Iterator[Path]:
    """The files that match the patterns. A relative pattern is relative to the config's folder, and so is its path."""
    for pattern in map(str, patterns):
        found = [pattern] if (folder / pattern).is_file() else glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        if not found:
            raise InputError(f"files: nothing matches {shown(pattern, 200)} in {folder}")
        yield from map(Path, sorted(found))


def _family(instance: Problem, file: Path, count: int) -> str:
    """A file's family in the report: a generated instance's own, or the file's name if it holds many, or its folder."""
    if generated := re.fullmatch(r"(.+)-\d+-\d+", instance.name):
        return generated[1]
    return file.stem if count > 1 else file.parent.name or "files"


def _check_distinct(names: Iterator[str] | Sequence[str], problem: str) -> None:
    seen = set()
    for name in names:
        if hash(name) in seen:
            raise InputError(f"{problem} {shown(name, 100)}. Tell them apart with the key name")
        seen.add(hash(name))


def _check_cases(study: Study) -> None:
    """Check every method on every variation of each file, and of the first instance of each family and size."""
    _check_distinct((case.name for case in study.cases()), "two instances are called")
    checked: set[frozenset[str]] = set()
    for case in study.cases():
        for vary in study.variations() if not (isinstance(case.source, Drawn) and case.source.index) else ():
            with located(labelled(case.name, vary)):
                instance = case.instance(vary)
                if isinstance(instance, Instance) and not has_cost(instance):
                    raise InputError("no cost is given. Add one, as in set = {setup_cost = 40}")
                kind = instance.rules | {kind_of(instance)}
                for entry in study.entries if kind not in checked else ():
                    with located(f"method {shown(entry.name)}"):
                        entry.method.check(instance)
                checked.add(kind)
