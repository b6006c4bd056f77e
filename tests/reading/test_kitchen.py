"""Recipes, and several exports as one history."""

import pytest

import lotsizing as ls

SALES = "date,item,qty\n2027-01-04,Pizza,10\n2027-01-04,Flour,1\n2027-01-05,Calzone,4\n2027-01-05,Cola,9\n"
ITEMS = "item,unit,unit_cost\nFlour,kg,1\nCheese,kg,9\nEggs,eggs,0.3\n"
RECIPES = (
    "dish,item,quantity,makes\nPizza,Dough,250 g,\nPizza,cheese,0.1,\nCalzone,Pizza,1.5,\nCalzone,Eggs,1 pc,\n"
    "Dough,Flour,600 g,1 kg\n"
)


def read(tmp_path, recipes=RECIPES, **arguments):
    for name, text in {"sales": SALES, "items": ITEMS, "recipes": recipes}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    found = ls.read(tmp_path / "sales.csv", items=tmp_path / "items.csv", recipes=tmp_path / "recipes.csv", **arguments)
    return {item.name: item.demand.tolist() for item in found}


def test_dishes_become_their_ingredients_in_the_units_that_are_bought(tmp_path):
    notes = []
    assert read(tmp_path, note=notes.append) == {"Flour": [2.5, 0.9], "Cheese": [1, 0.6], "Eggs": [0, 4]}
    assert "so left out: Cola" in notes[-1]
    assert read(tmp_path, only=["Cheese"]) == {"Cheese": [1, 0.6]}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Dough,Flour,600 g", "Dough,Calzone,1", "circle: (Dough|Pizza|Calzone) → .* → .* → "),
        (",1 kg", ",", 'recipe of "Dough" does not say how much it makes'),
        ("0.1", "0.1 l", 'row 3.*this is in l, but "cheese" is in kg'),
        ("cheese", "Chese", r'no cost is given for "Chese" \(is it the item Cheese\?\)'),
        ("0.1", "", "row 3.*the quantity is missing"),
    ],
)
def test_a_fault_in_a_recipe_is_named(tmp_path, old, new, message):
    with pytest.raises(ls.InputError, match=message):
        read(tmp_path, RECIPES.replace(old, new))


def history(tmp_path, *exports):
    paths, notes = [tmp_path / f"{at}.csv" for at in range(len(exports))], []
    for path, rows in zip(paths, exports, strict=True):
        path.write_text("date,item,qty,unit\n" + "".join(f"2027-01-{row}\n" for row in rows))
    orders = ls.order(paths, set={"unit_cost": 1}, note=notes.append)
    return {each.instance.name: each.instance.demand.tolist() for each in orders}, "\n".join(notes)


def test_a_day_in_two_exports_comes_from_the_one_that_ends_later(tmp_path):
    late, early = ["05,Tea,7,kg", "06,Tea,3,kg"], ["04,Tea,2,kg", "05,Tea,1,kg", "05,Jam,4,kg"]
    demand, notes = history(tmp_path, late, early)
    assert demand == {"Tea": [2, 7, 3], "Jam": [0, 0, 0]}
    assert "1.csv and" in notes and "differ on 1 day, such as 2027-01-05, with 4 against 0 of jam" in notes
    assert "differ" not in history(tmp_path, late, ["04,Tea,2,kg", "05,Tea,7,kg"])[1]


def test_exports_of_one_day_each_join_across_units_and_gaps(tmp_path):
    demand, notes = history(tmp_path, ["04,Tea,2,kg"], ["05,tea,500,g"], ["07,Jam,1,kg"])
    assert demand == {"tea": [2, 0.5, 0, 0], "Jam": [0, 0, 0, 1]}
    assert "No export covers 1 day" in notes


def test_two_departments_and_run_keep_their_files_apart(tmp_path):
    assert history(tmp_path, ["04,Tea,2,kg", "05,Tea,1,kg"], ["04,Jam,5,kg", "05,Jam,6,kg"])[0] == {
        "Tea": [2, 1],
        "Jam": [5, 6],
    }
    history(tmp_path, ["04,Tea,2,kg"], ["05,Tea,1,kg"])
    assert len(ls.read(tmp_path / "0.csv", tmp_path / "1.csv", set={"unit_cost": 1})) == 2
