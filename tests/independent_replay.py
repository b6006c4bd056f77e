"""The replay written a second time from docs/ordering.md and docs/levels.md. It shares no code with the library."""

from functools import partial
from math import inf

from independent_site import term


def second_replay(keys, test, production):
    return second_site_replay({"items": [{"name": "", **keys}]}, test, [production])


def second_site_replay(site, test, production):
    """The cost of these orders, by item and period. Asserts the terms of each line and supplier."""
    items, n = {item["name"]: item for item in site["items"]}, len(site["items"][0]["demand"])
    sizes = dict(zip(items, production, strict=True))
    use, discarded = _uses(site, items, sizes, n - test), {name: [0.0] * test for name in items}

    def leftovers(name, k):
        entries = [entry for entry in site.get("leftovers", ()) if entry["into"] == name and k]
        return sum(entry.get("yield", 1) * discarded[entry["item"]][k - 1] for entry in entries)

    replays = {
        name: _item(keys, test, sizes[name], use[name], partial(leftovers, name), discarded[name])
        for name, keys in items.items()
    }
    here, fees = {name: next(replay) for name, replay in replays.items()}, 0.0
    for k, t in enumerate(range(n - test, n)):
        for line in site.get("lines", ()):
            used = sum(time * sizes[name][k] for name, time in line.get("unit_time", {}).items())
            used += sum(time for name, time in line.get("setup_time", {}).items() if sizes[name][k])
            assert used <= term(line, "capacity", t, inf) * (1 + 1e-6)
        for supplier in site.get("suppliers", ()):
            if any(sizes[name][k] for name in supplier["items"]):
                value = sum(term(items[name], "unit_cost", t) * sizes[name][k] for name in supplier["items"]) * (
                    1 + 1e-6
                )
                assert value >= term(supplier, "min_order_value", t)
                fees += term(supplier, "delivery_cost", t) * (value < term(supplier, "free_delivery_from", t, inf))
        thrown = dict.fromkeys(items, 0.0)
        for store in site.get("stores", ()):
            lots = [
                (lot, name, store["volume"][name]) for name in items if name in store["volume"] for lot in here[name]
            ]
            for lot, name, volume in sorted(lots, key=lambda each: (each[0]["last"], each[0]["born"])):
                over = sum(each["left"] * room for each, _, room in lots) - term(store, "capacity", t, inf)
                gone = min(max(over, 0) / volume, lot["left"])
                lot["left"], thrown[name] = lot["left"] - gone, thrown[name] + gone
        for name in items:
            discarded[name][k] += thrown[name]
        here = {name: replay.send(thrown[name]) for name, replay in replays.items()}
    return fees + sum(here.values())


def _uses(site, items, sizes, start):
    """By item and replayed period: what the batches that are begun then take."""
    use = {name: [0.0] * len(sizes[name]) for name in items}
    for recipe in site.get("recipes", ()):
        for name, quantity in recipe["uses"].items():
            for k, size in ((k, size) for k, size in enumerate(sizes[recipe["item"]]) if size):
                use[name][k - int(term(items[recipe["item"]], "lead_time", start + k))] += quantity * size
    return use


def _at(keys, key, t, off=0):
    value = keys.get(key)
    value = value[t] if isinstance(value, list) else value
    return off if value is None else value


def _rate(keys, key, lot, t):
    if not isinstance(value := keys.get(key), dict):
        return _at(keys, key, t)
    row = value.get("by_age") or value["by_lot"][lot["arrives"]]
    return row[min(t - lot["born"], len(row) - 1)]


def _billed(keys, size):
    paid, before, discounts = size, 0, keys.get("discounts", {"breaks": []})
    for start, off in discounts["breaks"]:
        if discounts["kind"] == "incremental":
            paid, before = paid - (off - before) * max(size - start, 0), off
        elif size >= start - 1e-9:
            paid = size * (1 - off)
    return paid


def _item(keys, test, production, use, leftovers, discarded):
    """In each period it yields its lots once its own storage fits, and is then told what a store threw away."""
    at, rate = partial(_at, keys), partial(_rate, keys)
    life = keys.get("shelf_life", inf)
    start = len(keys["demand"]) - test
    cost = 0.0
    lots = [{"arrives": t, "born": t, "last": t + life - 1, "left": q} for t, q in enumerate(production, start)]
    for receipt in keys.get("receipts", ()):
        arrives = start + receipt.get("period", 0)
        born = arrives - receipt.get("age", 0)
        last = start + receipt["last_period"] if "last_period" in receipt else born + life - 1
        lots.append({"arrives": arrives, "born": born, "last": last, "left": receipt["quantity"]})
    first = {
        "fifo": lambda lot: (lot["born"], lot["last"]),
        "lifo": lambda lot: (-lot["born"], lot["last"]),
        "fefo": lambda lot: (lot["last"], lot["born"]),
        "lefo": lambda lot: (-lot["last"], -lot["born"]),
    }
    for t, size in enumerate(production, start):
        if arriving := leftovers(t - start):
            lots.append({"arrives": t, "born": t, "last": t + life - 1, "left": arriving})
        here, need, thrown = [lot for lot in lots if lot["arrives"] <= t], keys["demand"][t] + use[t - start], 0.0
        for lot in sorted(here, key=first[keys.get("order_of_use", "fefo")]):
            used = min(need, lot["left"]) * (lot["last"] >= t)
            need, lot["left"] = need - used, lot["left"] - used
            if lot["last"] <= t:
                thrown, lot["left"] = thrown + lot["left"], 0.0
        for lot in sorted(here, key=first["fefo"]):
            over = min(max(sum(each["left"] for each in here) - at("storage_capacity", t, inf), 0), lot["left"])
            thrown, lot["left"] = thrown + over, lot["left"] - over
        assert need <= keys["demand"][t] + 1e-6 * use[t - start], "a batch lacks this ingredient"
        discarded[t - start] += thrown
        thrown += yield here
        if t - start >= at("lead_time", t):
            cost += at("shortfall_cost", t) * max(at("safety_stock", t) - sum(lot["left"] for lot in here), 0)
        for lot in here:
            cost += lot["left"] * rate("holding_cost", lot, t)
            thrown += lot["left"] * rate("decay", lot, t)
            lot["left"] *= 1 - rate("decay", lot, t)
        cost += (size > 0) * at("setup_cost", t) + at("unit_cost", t) * _billed(keys, size)
        cost += need * at("lost_sale_cost", t) + thrown * at("waste_cost", t)
    yield cost
