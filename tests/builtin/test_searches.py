import numpy as np
import pytest
from hypothesis import given
from lotsizing_postpone import Postpone

from independent import replay
from lotsizing import RULES, InputError, Instance, Result, generate, solve
from support import THESIS_MOVES, instances, known_cases

SETUP_MOVES = ["quantities", "add", "drop", "shift"]
SEARCHES = ["ils", "anneal", "lns"]


@given(instances(RULES, most_periods=18))
def test_auto_has_a_sound_plan_and_bound_wherever_a_plan_exists(instance):
    auto, exact = solve(instance), solve(instance, exact=True, formulation="textbook")
    assert (auto.status == "infeasible") == (exact.status == "infeasible")
    if exact.solution:
        assert replay(instance, auto.to_dict()) == pytest.approx(auto.cost, abs=1e-4)
        assert auto.bound <= exact.cost * (1 + 1e-6) + 1e-9
        assert exact.bound <= auto.cost * (1 + 1e-6) + 1e-9


@given(instances(most_periods=25))
def test_auto_is_never_worse_than_the_thesis_pipeline(instance):
    assert solve(instance, bound=False).cost <= solve(instance, moves=THESIS_MOVES, bound=False).cost * (1 + 1e-11)


@pytest.mark.parametrize(
    ("name", "mean", "worst"), [("fifty", 2e-4, 3e-3), ("year", 1e-3, 1e-3), ("rules", 1e-3, 0.02)]
)
def test_auto_is_next_to_the_known_optima(name, mean, worst):
    gaps = []
    for instance, known in known_cases(name):
        result, best = solve(instance, bound=False), known.get("optimum", known.get("best_known"))
        assert (result.status == "infeasible") == (best is None)
        gaps += [result.cost / best - 1] if best else []
    assert np.mean(gaps) <= mean
    assert max(gaps) <= worst


def test_auto_beats_rolling_windows_on_a_year_of_rules():
    for instance, known in known_cases("year-rules"):
        result = solve(instance)
        assert result.bound <= result.cost <= known["best_known"] * 1.001


@pytest.mark.parametrize("rules", [{}, {"receipts": [{"quantity": 70}]}, {"backlog_cost": 0.4}, {"lot_multiple": 1}])
def test_goods_that_last_for_ever_get_a_true_bound_from_a_model_of_nearby_lots(rules):
    demand = np.random.default_rng(1).integers(0, 12, 400)
    instance = Instance(
        demand=demand, setup_cost=60, unit_cost=4, holding_cost=0.1, decay=0.02, storage_capacity=80, **rules
    )
    result, with_life = solve(instance, iterations=2), solve(instance.replace(shelf_life=40), iterations=2)
    assert result.bound <= with_life.cost * (1 + 1e-6)
    assert result.gap < 0.01


@pytest.mark.parametrize("search", [*SEARCHES, "tabu", "genetic"])
def test_a_search_gains_where_descent_sticks(search):
    moves, left = SETUP_MOVES * (search in ("ils", "anneal")), []
    for index in (0, 1, 3):
        instance = generate("falto", 50, index=index, shelf_life=16)
        stuck, best = solve(instance, moves=SETUP_MOVES, bound=False), solve(instance, bound=False).cost
        assert stuck.cost > 1.01 * best
        found = solve(instance, search=search, moves=moves, start=stuck.solution, bound=False)
        left.append((found.cost - best) / (stuck.cost - best))
    assert min(left) < 0.1


@pytest.mark.parametrize("search", ["tabu", "genetic"])
def test_a_search_on_setups_ends_with_the_moves_and_a_seed_repeats_it(search):
    instance = generate("crec", 15)
    first, again = (solve(instance, search=search, moves=[Postpone], iterations=9, seed=5) for _ in range(2))
    assert first.solution == again.solution
    assert first.cost < first.start_cost
    assert first.moves[0].proposed


def test_the_trace_has_each_better_plan_and_the_work_until_then():
    told = []
    result = solve(generate("crec", 20), search="tabu", iterations=12, bound=False, progress=told.append)
    assert [step.cost for step in result.trace] == list(dict.fromkeys(progress.cost for progress in told))
    assert (result.trace[0].cost, result.trace[-1].cost, result.iterations) == (result.start_cost, result.cost, 12)
    assert len(result.trace) > 2
    for field, end in (("seconds", "seconds"), ("iteration", "iterations"), ("evaluations", "evaluations")):
        values = [*(getattr(step, field) for step in result.trace), getattr(result, end)]
        assert values == sorted(values)
        assert values[0] < values[-1]
    assert result.evaluations > 11 * 20
    assert Result.from_dict(result.instance, result.to_dict()) == result


@pytest.mark.parametrize("search", SEARCHES)
def test_a_search_drives_a_strangers_move_and_a_seed_repeats_it(search):
    instance, moves = generate("crec", 15), [Postpone, *THESIS_MOVES]
    first, again = (solve(instance, search=search, moves=moves, iterations=40, seed=5, bound=False) for _ in range(2))
    assert first.solution == again.solution
    assert first.cost < solve(instance, moves=moves, bound=False).cost
    assert first.moves[0].name == "postpone"
    assert sum(move.gain for move in first.moves) == pytest.approx(first.start_cost - first.cost)


@pytest.mark.parametrize(("rule", "expected"), [({"iterations": 7}, 7), ({"patience": 5}, 5)])
def test_stopping_rules_count_iterations(rule, expected):
    passes = []

    class Counting:
        def search(self, start, moves, context):
            passes.extend(context.iterations(patience=1))

    solve(generate("div", 5), search=Counting, **rule)
    assert passes == list(range(expected))


def test_a_warm_start_is_kept_and_progress_is_told():
    instance, told = generate("crec", 20), []
    start = solve(instance, construct="lot-for-lot").solution
    result = solve(instance, search="ils", moves=THESIS_MOVES, start=start, iterations=5, progress=told.append)
    costs = [progress.cost for progress in told]
    assert result.start_cost == start.cost == costs[0]
    assert costs == sorted(costs, reverse=True)
    assert (costs[-1], told[-1].bound) == (result.cost, result.bound)


def test_an_interrupt_inside_a_search_leaves_the_best_plan():
    def interrupt(progress):
        if progress.iteration:
            raise KeyboardInterrupt

    result = solve(generate("crec", 20), search="anneal", moves=SETUP_MOVES, time_limit=600, progress=interrupt)
    assert result.interrupted
    assert result.cost < result.start_cost


def test_a_search_without_moves_is_refused():
    with pytest.raises(InputError, match="ils needs moves"):
        solve(generate("div", 5), search="ils")


def test_the_kernels_work_where_no_cache_can_be_written(command):
    command.env |= {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator", "NUMBA_CACHE_DIR": ""}
    command.env |= {"LOTSIZING_COMPILE": "1"}
    assert "NUMBA_CACHE_DIR" in command("run", "--construct", "beam").stderr
