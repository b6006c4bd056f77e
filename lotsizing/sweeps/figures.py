"""A sweep's figures, drawn for print: black text, colours that colour-blind readers tell apart, and markers."""

import io
import warnings
from collections.abc import Iterator, Sequence
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from lotsizing.sweeps.plotting import Figure, FuncFormatter, MaxNLocator, NullFormatter, styled
from lotsizing.sweeps.statistics import Statistics, estimate, grouped
from lotsizing.sweeps.study import Row, spelt
from lotsizing.wording import printable

_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000", "#999999", "#8C6D31")
_MARKERS, _DASHES = "osD^vP*X", ("-", "--", "-.", ":")
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "grid.color": "#e4e4e4",
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "legend.frameon": False,
    "text.parse_math": False,
    "pdf.fonttype": 42,
    "svg.hashsalt": "lotsizing",
}
_WIDTH = 7.0
_NEAR = 0.1
"""A run within this many percent of the reference counts as a success in the profile of times."""
_PLAIN = FuncFormatter(lambda value, _: f"{value:,.10g}")


class Drawing(NamedTuple):
    name: str
    caption: str
    svg: bytes
    pdf: bytes


def drawings(statistics: Statistics) -> list[Drawing]:
    """Every figure that the sweep has the data for."""
    done = []
    with styled(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A name may hold a letter that the font lacks.
        for name, caption, figure in _figures(statistics):
            files = io.BytesIO(), io.BytesIO()
            figure.savefig(files[0], format="svg", metadata={"Date": None, "Creator": None})
            figure.savefig(files[1], format="pdf")
            done.append(Drawing(name, caption, *(file.getvalue() for file in files)))
    return done


def _figures(statistics: Statistics) -> Iterator[tuple[str, str, Figure]]:
    rows = [row for row in statistics.rows if row.get("cost") is not None]
    against = f"“{statistics.reference}”" if statistics.reference else "the best plan found"
    for key in statistics.vary if rows else ():
        caption = f"Mean cost and waste against {key}, over the instances that have a plan at every value shown."
        yield f"vary-{key}", caption, _against(statistics, rows, key)
    if len(statistics.methods) > 1 and any(row.get("gap") for row in rows):
        yield "gaps", f"Mean gap to {against}, by family, with its standard error.", _gaps(statistics, rows)
    if rows:
        yield "times", "Mean solving time by family and horizon.", _times(statistics, rows)
    if len(statistics.methods) > 1 and rows:
        caption = (
            f"Performance profiles. Left: the share of runs within a gap to {against}. Right: the share that come "
            f"within {_NEAR}% of it in at most a multiple of the fastest such run's time."
        )
        yield "profile", caption, _profiles(statistics)


def _label(text: object) -> str:
    return printable(str(text))[:48].lstrip("_")


def _look(statistics: Statistics, method: str) -> dict[str, Any]:
    at = statistics.methods.index(method)
    return {
        "color": _COLOURS[at % len(_COLOURS)],
        "marker": _MARKERS[at % len(_MARKERS)],
        "linestyle": _DASHES[at % len(_DASHES)],
        "label": _label(method),
    }


def _panels(count: int, columns: int, height: float, **shared: Any) -> tuple[Figure, list[Any]]:
    columns = min(columns, count)
    figure = Figure(figsize=(_WIDTH, height * ceil(count / columns) + 0.7), layout="constrained")
    axes = list(figure.subplots(ceil(count / columns), columns, squeeze=False, **shared).flat)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def _legend(figure: Figure) -> Figure:
    found = {
        label: handle for axes in figure.axes for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    columns = max(min(len(found), int(95 / (max(map(len, found), default=1) + 8))), 1)
    columns = ceil(len(found) / ceil(len(found) / columns)) if found else 1
    figure.set_figheight(figure.get_figheight() + 0.18 * (ceil(len(found) / columns) - 1))
    figure.legend(found.values(), found, loc="outside lower center", ncols=columns)
    return figure


def _gaps(statistics: Statistics, rows: list[Row]) -> Figure:
    """Bars, in a panel for each horizon. Many horizons are pooled."""
    rows = [row for row in rows if row["method"] != statistics.reference and row.get("gap") is not None]
    sizes = sorted({row["periods"] for row in rows})
    panels = grouped(
        rows,
        lambda row: f"{row['periods']:,} periods" if len(sizes) <= 4 else f"{sizes[0]:,} to {sizes[-1]:,} periods",
    )
    methods = [method for method in statistics.methods if any(row["method"] == method for row in rows)]
    figure, axes = _panels(len(panels), 1, 2.1, sharey=True)
    means: list[float] = []
    for ax, (title, panel) in zip(axes, sorted(panels.items(), key=lambda entry: entry[1][0]["periods"]), strict=True):
        cells = grouped(panel, lambda row: (row["family"], row["method"]))
        families = [family for family in statistics.families if any(row["family"] == family for row in panel)]
        width = min(0.84 / len(methods), 0.08 * len(families))
        for at, method in enumerate(methods):
            found = [
                (k, estimate(cells[family, method], "gap"))
                for k, family in enumerate(families)
                if (family, method) in cells
            ]
            x, heights = (
                [k + (at + 0.5 - len(methods) / 2) * width for k, _ in found],
                [gap.mean or 0.0 for _, gap in found],
            )
            look, errors = _look(statistics, method), [gap.error or 0.0 for _, gap in found]
            ax.bar(
                x,
                heights,
                width * 0.92,
                yerr=errors,
                color=look["color"],
                label=look["label"],
                error_kw={"linewidth": 0.8},
            )
            for place, height in zip(x, heights, strict=True):
                if not height and len(families) * len(methods) <= 60:
                    ax.annotate(
                        "0",
                        (place, 0),
                        (0, 1.5),
                        textcoords="offset points",
                        ha="center",
                        fontsize=7,
                        color=look["color"],
                    )
            means += [abs(height) for height in heights if height]
        ax.set(title=title, xlim=(-0.5, len(families) - 0.5))
        ax.set_xticks(range(len(families)), map(_label, families), rotation=30 * (len(families) > 8))
    never_negative = min(row["gap"] for row in rows) >= 0
    wide = never_negative and bool(means) and max(means) > 30 * min(means)
    for ax in axes:
        ax.set_ylabel("gap (%, log scale)" if wide else "gap (%)")
        if wide:
            _wide_scale(ax, "y", max(10.0 ** np.floor(np.log10(min(means))), 0.01))
    if never_negative:
        axes[0].set_ylim(0, 10.0 ** np.ceil(np.log10(1.1 * max(means))) if wide else None)
    return _legend(figure)


def _wide_scale(ax: Any, axis: str, linear: float) -> None:
    """Logarithmic, but linear near zero."""
    getattr(ax, f"set_{axis}scale")("symlog", linthresh=linear, linscale=0.6)
    getattr(ax, f"{axis}axis").set_major_formatter(_PLAIN)


def _logarithmic(ax: Any, axis: str) -> None:
    getattr(ax, f"set_{axis}scale")("log")
    getattr(ax, f"{axis}axis").set_major_formatter(_PLAIN)
    getattr(ax, f"{axis}axis").set_minor_formatter(NullFormatter())


def _times(statistics: Statistics, rows: list[Row]) -> Figure:
    """A panel for each family. With a single horizon there are no lines to draw, so families share one panel."""
    sizes = sorted({row["periods"] for row in rows})
    families = [family for family in statistics.families if any(row["family"] == family for row in rows)]
    if len(sizes) == 1:
        figure, axes = _panels(1, 1, 2.4)
        for at, method in enumerate(statistics.methods):
            cells = grouped((row for row in rows if row["method"] == method), lambda row: families.index(row["family"]))
            shift = 0.6 * ((at + 0.5) / len(statistics.methods) - 0.5)
            axes[0].plot(
                [k + shift for k in cells],
                [estimate(cell, "seconds").mean for cell in cells.values()],
                **_look(statistics, method) | {"linestyle": "", "markersize": 5},
            )
        axes[0].set(
            title=f"{sizes[0]:,} periods",
            xlim=(-0.5, len(families) - 0.5),
            xticks=range(len(families)),
            xticklabels=list(map(_label, families)),
        )
    else:
        figure, axes = _panels(len(families[:12]), 3, 2.6 if len(families) == 1 else 1.9, sharey=True)
        for ax, family in zip(axes, families, strict=False):
            for method in statistics.methods:
                cells = grouped(
                    (row for row in rows if (row["family"], row["method"]) == (family, method)),
                    lambda row: row["periods"],
                )
                ax.plot(
                    sorted(cells),
                    [estimate(cells[size], "seconds").mean for size in sorted(cells)],
                    **_look(statistics, method),
                )
            _horizon_axis(ax, sizes)
            ax.set(title=_label(family), xlabel="periods")
    for ax in axes:
        _logarithmic(ax, "y")
    low, high = axes[0].get_ylim()
    axes[0].set_ylim(10.0 ** np.floor(np.log10(low)), 10.0 ** np.ceil(np.log10(high)))
    for ax in axes[::3]:
        ax.set_ylabel("seconds")
    return _legend(figure)


def _horizon_axis(ax: Any, sizes: Sequence[int]) -> None:
    if sizes[-1] >= 10 * sizes[0]:
        _logarithmic(ax, "x")
    if len(sizes) <= 5:
        ax.set_xticks(sizes)
    elif sizes[-1] < 10 * sizes[0]:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))


def _profiles(statistics: Statistics) -> Figure:
    """After Dolan and Moré. A run without a plan never counts as a success."""
    for runs in grouped(statistics.rows, lambda row: row["instance"]).values():
        near = [row for row in runs if row.get("gap") is not None and row["gap"] <= _NEAR]
        for row in near:
            row["slowness"] = max(row["seconds"], 1e-9) / max(min(other["seconds"] for other in near), 1e-9)
    figure, axes = _panels(2, 2, 2.4, sharey=True)
    for ax, field, least, title in zip(
        axes, ("gap", "slowness"), (0.0, 1.0), ("gap (%)", "time / fastest time"), strict=True
    ):
        end = 1.5 * max([row[field] for row in statistics.rows if row.get(field) is not None] + [10 * least, 0.1])
        for method in statistics.methods:
            runs = [row for row in statistics.rows if row["method"] == method]
            values = np.sort([max(row[field], least) for row in runs if row.get(field) is not None])
            x = np.unique([least, *values, end])
            ax.step(
                x,
                100 * np.searchsorted(values, x, side="right") / len(runs),
                where="post",
                **_look(statistics, method) | {"marker": ""},
            )
        _logarithmic(ax, "x") if least else _wide_scale(ax, "x", 0.01)
        ax.set(xlabel=title, xlim=(least, end), ylim=(-2, 103))
    axes[0].set_ylabel("runs (%)")
    return _legend(figure)


def _against(statistics: Statistics, rows: list[Row], key: str) -> Figure:
    values = [value for value in statistics.vary[key] if any(row["vary"].get(key) == value for row in rows)]
    numeric = all(type(value) in (int, float) for value in values)
    values = sorted(values) if numeric else values
    figure, axes = _panels(2, 2, 2.4)
    for method in statistics.methods:
        # Means over different instances could not be compared, so each needs a plan at every value.
        own = [row for row in rows if row["method"] == method]
        shown = [at for at, value in enumerate(values) if any(row["vary"].get(key) == value for row in own)]
        twins = grouped(
            own,
            lambda row: (
                row["instance"].rpartition(" [")[0],
                repr({**row["vary"], key: None}),
                row.get("repeat"),
            ),
        )
        cells = grouped(
            (row for runs in twins.values() if len(runs) == len(shown) for row in runs),
            lambda row: values.index(row["vary"].get(key)),
        )
        for ax, field in zip(axes, ("cost", "waste"), strict=True):
            x = [values[at] if numeric else at for at in sorted(cells)]
            ax.plot(x, [estimate(cells[at], field).mean for at in sorted(cells)], **_look(statistics, method))
    for ax, title in zip(axes, ("mean cost", "mean waste (units)"), strict=True):
        ax.set(xlabel=_label(key), ylabel=title)
        ax.yaxis.set_major_formatter(_PLAIN)
        if not numeric:
            ax.set_xticks(range(len(values)), [_label(spelt(value))[:16] for value in values])
    return _legend(figure)
