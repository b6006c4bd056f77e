"""The policies' tuning constants. Times are in periods, and a deviation is a standard deviation of demand or stock."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SiteParameters:
    refresh_every: int = 28  # Reading the terms and sharing out the limits more often follows changes sooner.
    refresh_new_every: int = 3  # The same while the sales are fewer than `mean_over`, and so change quickly.
    periods_back: int = 30  # Older lots on hand are given the holding cost and decay of a lot of this age.
    periods_ahead: int = 150  # Must hold the longest simulation, even just before a refresh. More takes memory.
    mean_over: int = 14  # A longer mean of the forecast is steadier, and slower to see a season.
    mean_scenarios: int = 128  # More make that mean steadier, and take longer.
    whole_sales_over: int = 60  # Orders are whole if so many sales were. More remembers an odd fraction longer.
    young_ages: int = 4  # The ages whose holding cost and decay stand for a lot's. More suit longer cycles.
    longest_cycle: int = 28  # Longer cycles can save fees on goods that keep, and take longer to price.
    usable_life: float = 0.8  # The share of its life that a lot is expected to last. More means larger shares.
    pack_surplus: float = 0.3  # In packs: what rounding adds to a usual lot. More favours large packs in a store.
    significant_minimum: float = 0.5  # Of the smallest usual order. A lower minimum is only met by topping up.
    tight_below: float = 1.5  # Times what the usual lots need. More shares out a limit sooner, and so wastes it.
    allowed_loss: float = 0.65  # Of a service level's loss: the aim of items that compete. More may miss the level.
    staggering: float = 1.3  # Lots that come on different days can each exceed their share. More risks crowding.

    def refresh_interval(self, periods_of_sales: int) -> int:
        return self.refresh_new_every if periods_of_sales < self.mean_over else self.refresh_every


@dataclass(frozen=True)
class RuleParameters:
    retune_every: int = 21  # Tuning more often follows a change in demand sooner, and takes longer.
    scenarios: int = 128  # More tune more steadily, and take longer. A service level takes twice as many.
    first_rounds: int = 5  # More rounds of the first search get further from a poor guess, and take longer.
    first_level: float = 0.5  # In deviations: that guess. Higher suits dear lost sales, and lower cheap ones.
    periods: tuple[int, int] = (14, 21)  # The least simulated, without and with batches. Fewer stress the start.
    cycles: int = 3  # The least cycles simulated. Fewer are quicker, and stress the start and the end.
    bounds: tuple[float, float] = (-4.0, 12.0)  # In deviations. Wider ones let an aim that is out of reach run off.
    shifts: tuple[float, ...] = (-0.6, -0.2, 0.2, 0.6)  # Of both levels. Larger steps go further, and settle worse.
    service_shifts: tuple[float, ...] = (-1.0, -0.35, 0.0, 0.35, 1.0)  # The same under a service level.
    point_step: float = 0.5  # The same for the reorder point alone.
    weekday_steps: tuple[float, float] = (0.5, 0.7)  # The same for one weekday's level, and its reorder point.
    cycle_step: float = 0.25  # The same for the cycle, as a share of it.
    weight_step: float = 0.25  # The same for the weight of the stock.
    weight_offsets: tuple[float, ...] = (0.0, 0.6, 1.5)  # Times that step: the changes of level tried with it.
    ageing_slack: int = 5  # A life this far beyond `cycles` cycles keeps a weight of 1. More takes longer.
    weekday_evidence: float = 0.5  # In standard errors: the gain that a weekday's step needs. Less fits noise.
    highest_service: float = 0.9995  # A higher aim would buy stock for the one worst scenario.
    slow_below: float = 5.0  # Units a period. Below it, a rule's service is checked step by step. More takes longer.
    judged_over: int = 364  # Periods over which a service level should hold. Fewer raise a slow item's aim.
    allowed_miss: float = 0.01  # What chance may take off the level in those. Less raises the aim of more items.
    chance_margin: float = 1.5  # In deviations of the share served. More misses the level less often, at a cost.
    salvage: float = 0.8  # The worth of stock left at the end, as a share of a new lot's. More buys ahead.


@dataclass(frozen=True)
class RolloutParameters:
    cycles: float = 2.5  # Simulating more cycles after the arrival sees more consequences, and adds noise.
    periods: tuple[int, int] = (7, 9)  # The same in periods: the most without batches, and the least with them.
    past_expiry: int = 2  # The same without batches, for the periods after today's lot expires.
    shifts: tuple[float, ...] = (-0.9, -0.4, 0.0, 0.4, 0.9)  # In widths from the rule's size. More take longer.
    least_width: tuple[float, float] = (0.02, 2.2)  # In mean demands, and in steps. Less tries one size twice.
    small_lots: tuple[float, ...] = (0.5, 1.0, 2.0)  # In mean demands, tried under lifo. More take longer.
    buying_ahead: tuple[int, ...] = (1, 2, 4)  # Extra periods tried where prices vary. More take longer.
    longest_ahead: int = 6  # The same beyond two cycles. More can catch a deep discount.
    refinements: int = 3  # More rounds follow the costs further from the rule's size, and take longer.
    refined_sizes: int = 5  # More sizes a round need fewer rounds.
    precision: float = 0.55  # In widths. Refining to less takes longer, and mostly fits noise.
    floor_penalty: float = 1e3  # Times all prices, for a unit below a safety stock. Less lets costs outweigh it.
    floor_room: float = 0.98  # A floor counts up to this share of the storage. All of it would take endless waste.


@dataclass(frozen=True)
class CycleParameters:
    scenario_factor: int = 3  # Times `auto.scenarios`. More decide steadily whether a supplier comes, and are slower.
    quantiles: int = 32  # More bins of cumulative demand price its tail better, and take longer.
    stretch: float = 1.3  # Cycles up to this many usual ones are priced. More can save a fee, and take longer.
    least_starts: int = 9  # Looking further makes the horizon's end matter less, and takes longer.
    run_out: int = 4  # Following a lot further past the longest cycle prices its waste better, and takes longer.
    lot_sizes: int = 24  # More sizes for later lots price their cycles closer, and take longer.
    smallest_lot: float = 0.3  # The smallest of those sizes, as a share of one period's demand. Less is coarser.
    largest_lot: float = 1.7  # The largest, in demands of a whole shelf life. More is coarser.
    sold_on_arrival: float = 0.9  # The share of a period's demand that needs no room. More risks overflow.
    order_sizes: int = 40  # More sizes for today's lot fit it closer, and take longer.
    first_spacing: float = 0.4  # Of an even spacing. Less makes the small sizes finer, and the large coarser.
    largest_order: tuple[float, float] = (0.98, 1.15)  # A quantile of demand, and a factor. Higher is coarser.
    own_cycles: float = 1.5  # That demand spans so many of the item's own cycles. More is coarser.
    salvage: float = 0.9  # The worth of stock left at the end, as a share of its price. More buys ahead.
    ageing: float = 0.5  # Over the shelf life: the worth that stock loses by delaying the next lot. More buys less.
    lifo_ageing: float = 3.0  # Times cycle over shelf life: the further worth that it loses under lifo.
    most_lifo_ageing: float = 0.7  # The limit on that loss. More buys less of goods that last only a cycle or two.
    tolerance: float = 0.005  # Of losing a period's sales: costs this close are a tie. More gives up more savings.
    top_up_loss: float = 0.1  # The share lost of a little that is bought ahead. More avoids small deliveries.
    floor_penalty: float = 5.0  # Times the unit's cost, for a unit below a safety stock. Less lets costs outweigh it.
    free_rounds: int = 8  # The first rounds, in which the multipliers may also fall. More come closer to a level.
    most_rounds: int = 30  # The rounds in all. More reach a level that needs a very high multiplier.
    price_steps: tuple[float, float, float] = (0.75, 1.5, 1.15)  # Down, up, and up at last. Larger ones overshoot.


@dataclass(frozen=True)
class SelectionParameters:
    watched: int = 3  # The least periods from the arrival on in which stores must have room. More take longer.
    scenarios: int = 64  # More estimate the stock more steadily, and take longer.
    ordinary_day: float = 0.05  # In deviations below the mean: sales at which all must fit. More leaves room unused.
    slow_day: float = 0.5  # In deviations above the mean stock: what should fit too. More trades sales for waste.
    reserve: float = 0.65  # Of its share: the room kept for an item that is ordered later. More may stay empty.
    overflow_price: float = 1.5  # Times the goods' worth, for a slow day's excess. More trades sales for waste.
    near_sizes: int = 14  # More sizes near an item's own choice fit a limit or a minimum closer, and take longer.
    near_spacing: float = 1.5  # A power of their even spacing. More is finer near the choice, and coarser far off.
    top_up_sizes: int = 7  # More sizes up to a whole minimum or free delivery reach it closer, and take longer.
    shortfall_weight: float = 100.0  # How much worse a size below a rule's is than one above. Less cuts sooner.


@dataclass(frozen=True)
class ParSheetParameters:
    first_cycles: tuple[int, ...] = (1, 2, 3)  # More starts escape more local optima, and take longer.
    least_level: float = 0.6  # Of the smallest lot. A start below a half would never order a whole pack.
    steps: tuple[float, ...] = (0.5, 0.2, 0.07)  # In mean demands. Finer steps fit the past closer, and its noise.
    rounds: int = 25  # More rounds of a step get further from the start, and take longer.
    least_gain: float = 1e-5  # Of the cost. Less goes on for gains that are rounding noise.
    miss_penalty: float = 100.0  # Times all costs, for missing a service level or a floor. Less lets costs outweigh it.
    past_weeks: int = 26  # More weeks rank the delivery days more steadily, and follow a change later.
    tried_weeks: int = 4  # Replaying more of the best-ranked weeks can find a cheaper one, and takes longer.
    worth_sending: float = 0.5  # Of the minimum: an order below it waits. Less tops up more, and runs out less.


@dataclass(frozen=True)
class AheadParameters:
    periods: int = 7  # After the arrival. Looking further sees a later peak, and takes longer.
    margin: float = 0.25  # In deviations above the mean: what a line should be able to make. More keeps more stock.


@dataclass(frozen=True)
class LevelParameters:
    periods: int = 14  # A parent's lots are simulated for so many. More show a long cycle better, and take longer.
    scenarios: int = 128  # More show the spread of an ingredient's use better, and take longer.
    unpriced_sale: float = 4.0  # Times its cost: what a sale under a service level loses. More holds more ingredients.
    most_salvage: float = 0.9  # Of an item's cost: the most that its leftovers count for. More makes for their sake.
    periods_held: float = 3.0  # Levels share a store by their use in up to so many. More favours goods that keep.
    rounding: float = 0.03  # A lot that is short of today's use by less than this share is raised to it.
    rounds: int = 4  # More rounds of sharing out an ingredient leave less of it unused, and take longer.


SITE = SiteParameters()
RULE = RuleParameters()
ROLLOUT = RolloutParameters()
CYCLES = CycleParameters()
SELECTION = SelectionParameters()
AHEAD = AheadParameters()
LEVELS = LevelParameters()
PAR_SHEET = ParSheetParameters()
