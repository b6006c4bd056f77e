from lotsizing_postpone import Postpone

from lotsizing import check_move, generate, solve


def test_its_changes_agree_with_the_audit():
    assert check_move(Postpone).gain > 0


def test_it_improves_on_the_thesis_pipeline():
    """The thesis's moves only make things earlier, so they leave something to postpone."""
    instances = [generate("crec", 20, index=index) for index in range(5)]
    thesis = ["prod", "partial", "sat"]
    without = sum(solve(instance, moves=thesis, bound=False).cost for instance in instances)
    added = sum(solve(instance, moves=[*thesis, Postpone], bound=False).cost for instance in instances)
    assert added < without
