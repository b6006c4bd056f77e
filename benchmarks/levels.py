"""The default method on sites with levels, against known costs and against planning level by level.

    python benchmarks/levels.py CASES.jsonl [--seconds 10] [--seed 0]

Each line of the file has an `instance`, and its `best_known` cost. To use one core, start it with `taskset -c 0`.
"""

import argparse
import json
from pathlib import Path

import lotsizing as ls


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    ls.solve(ls.generate("commissary", 14))  # Compiles.
    print(
        "| Items | Slow search | auto | Against it (%) | Proven gap (%) | Level by level | `auto` saves (%) | Seconds |"
    )
    for line in map(json.loads, arguments.cases.read_text("utf-8").splitlines()):
        site, known = ls.Site.from_dict(line["instance"]), line["best_known"]
        found = ls.solve(site, time_limit=arguments.seconds, seed=arguments.seed)
        in_turn = ls.solve(site, construct="level-by-level", bound=False).cost
        print(
            f"| {len(site.items)} | {known:,.0f} | {found.cost:,.0f} | {100 * (found.cost / known - 1):+.1f} "
            f"| {100 * found.gap:.1f} | {in_turn:,.0f} | {100 * (1 - found.cost / in_turn):.1f} | {found.seconds:.1f} |"
        )


if __name__ == "__main__":
    main()
