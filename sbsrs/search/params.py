"""The tuning numbers of the search, each with its reason. Those that kernels bake in stand beside their kernel."""

from dataclasses import dataclass, fields


@dataclass(frozen=True)
class _Params:
    def __post_init__(self) -> None:
        for part in fields(self):
            if not getattr(self, part.name) >= 0:
                raise ValueError(f"{type(self).__name__}.{part.name} must be 0 or more.")


@dataclass(frozen=True)
class EffortParams(_Params):
    """An effort's seconds on two cores, for a history of the usual size."""

    quick: float = 1.9
    standard: float = 10.0
    thorough: float = 60.0
    usual_entries: int = 20_000  # pairs of a batch and a holding. Less data gets less time, in step
    least_share: float = 0.15  # even a tiny case needs some moves to settle
    growth: float = 0.12  # the power by which more data gets more time: most of the gain comes early
    replays: int = 12  # a search under dispatch needs. On a large site they would leave no time, so it gets more
    most_restarted: int = 1000  # holdings. A larger rack is searched only from today's: a fresh start would repack all
    sequencing_share: float = 0.25  # the most that the final sequencing takes from the search


@dataclass(frozen=True)
class AnnealingParams(_Params):
    """Goods settle at about the noise of a move: a trip's seconds times the root of the batches that it touches.

    `hot` is in that noise for a busy holding, and `cold` for a rare one.
    """

    hot: float = 0.7
    cold: float = 0.16
    rare_quantile: float = 0.2
    settling_seconds: float = 0.03  # for each holding. With less time, a plan that was melted would not set again
    cooled: float = 0.9  # after this part of an annealing, it is quenched
    quench: float = 0.05  # to this part of `cold`
    stop_seconds: float = 0.5  # of quenching after Stop, which saves most of what a warm plan has gained
    legs: int = 100  # an annealing's steps of temperature and of penalty
    leg_seconds: float = 0.025  # at most, so that Stop and progress stay prompt
    work_per_setup: float = 10.0  # a round anneals this many times as long as it takes to load the plan
    most_sharp_aisles: int = 4  # among so few, a sharper maximum is truer and still guides. A forecast needs none
    neighbours: int = 24  # goods to try as tote-mates
    exact_share: float = 0.6  # of an annealing goes to the exact timing, where that has proved to pay
    exact_heat: float = 3.0  # times `cold`, from which the exact timing takes over


@dataclass(frozen=True)
class GroupingParams(_Params):
    """Annealing tote-mates by their trips. `hot` and `cold` are in the noise of a move, as in AnnealingParams."""

    share: float = 0.4  # of the time. The rest goes to the totes' places
    roaming_share: float = 0.65  # the same where a place is only an aisle, which is soon found
    power: float = 0.85  # of a tote's trips, which gives about the gain from placing busy totes near
    hot: float = 0.25  # trips alone are less noisy than a batch's time
    cold: float = 0.2
    priced_hot: float = 0.3  # of a repack's price, at least, so that one which does not pay yet can lead to others
    priced_cold: float = 0.05
    fullest: float = 0.9  # of the bins. A further tote spares refill trips, but receipts need free bins
    roaming_tote: float = 0.1  # PenaltyParams.tote where bins do not last: each free bin gives put-away a choice
    move_share: float = 0.25  # of a budget of moves. Moving whole totes gains more
    roaming_move_share: float = 0.75  # the same where that can only be a change of aisle
    round_seconds: float = 0.02  # until totes are dealt out afresh, as only those of one thread can exchange
    most_batches: int = 16_384  # of more, a sample is taken: each slows a step
    most_bits: int = 10**9  # holdings times batches, which bounds the memory


@dataclass(frozen=True)
class SpreadingParams(_Params):
    """Regrouping where any tote of a good may serve."""

    share: float = 0.96  # of the time where a place is only an aisle. The rule itself evens out the aisles
    hot: float = 0.8  # as in GroupingParams. A portion shows its worth only once its good's needs have found it
    cold: float = 0.2
    rounding: float = 0.9  # of a portion: what is over by less than a tenth of one is not cut off
    power: float = 0.8  # lower than in GroupingParams: a busy tote is worth more, as others can be served from it
    roaming_power: float = 0.95  # the same where a busy tote gains only its class. With less, repacks seem to pay
    trust: float = 0.5  # of the asks of a mate with several totes. The rule is greedy, so a second chance has a worth
    bulk: float = 0.25  # of a good's stock. Only about half of that is left, so a larger need takes most of its totes
    further: float = 0.5  # of a trip, for the rest of a need that empties a holding. Another tote may come anyway
    round_seconds: float = 1e-6  # for each holding, which is about two steps. Then the asks have gone stale
    needs_a_second: float = 300_000  # of the search. With more of a forecast, there would be too few steps
    fewest_copies: float = 2.0  # of the history, from a forecast
    surely_pays: float = 0.08  # of all totes come in a typical line's batch. With fewer, portions get a trial first
    trial_share: float = 0.1  # of the time, for each of a search with portions and one without
    least_gain: float = 0.015  # of the time with refill trips, in that trial. A forecast flatters portions by as much


@dataclass(frozen=True)
class BalanceParams(_Params):
    """Annealing aisles. `hot` and `move` are in the seconds of one trip over the length of the history."""

    hot: float = 4.0
    priced_hot: float = 0.5  # of a move's real price, at most. Totes that are scattered would not all find back
    move: float = 0.03  # the machines do it, so this only stops moves for no gain
    move_by_rule: float = 5.0  # where any tote serves. The rule evens out all but a lasting imbalance by itself
    slack: float = 0.02  # more totes than its share, for an aisle. A fuller one has few free bins to choose from
    lead: float = 1.4  # scales by how many spreads the busiest aisle leads the mean
    noise: float = 2.0  # trips. Even aisles with equal trips do not end together


@dataclass(frozen=True)
class PlacingParams(_Params):
    """Placing whole totes where they keep their bins. It starts with the busiest totes in the best bins of their aisle.

    Bins are ranked by the shuttle's way to them, the lift's, and whether a shuttle has to change tier.
    """

    balance_share: float = 0.1  # of the time, for evening out the aisles first
    lift_weight: float = 0.4  # against the shuttle's way. With more, the lowest shuttle would hold up the rest
    sorting_caution: float = 3.0  # times the moves' real price. Below that, a rack that is in order gets a short list
    away_handles: float = 2.0  # for a tier on which no shuttle starts
    # Of a forecast, times the root of the seconds a tote. With fewer, places fit accidents; with more, none settle.
    batches: float = 42_000


@dataclass(frozen=True)
class LearningParams(_Params):
    """Fitting the estimate to exact timings."""

    trial_share: float = 0.015  # of the time, for each of the first short annealings
    lessons: int = 6  # during one long annealing, as the plan drifts from what the estimate was fitted on
    share: float = 0.006  # of the time, for each lesson
    moves: int = 150  # a tote. Fewer would overrate what a tier change costs
    fewest_totes: int = 1000
    most_moves: int = 1_200_000  # of a lesson
    most_cells: int = 30_000_000  # of one thread's estimate; beyond it, the search works on a sample of the batches
    judging_share: float = 0.004  # of the time, for timing a candidate exactly
    fewest_judging_moves: int = 20  # a tote. With fewer, the estimate ranks plans better than a timing does
    most_judging_moves: int = 150
    replay_moves: int = 7  # a tote take as long as a replay under dispatch


@dataclass(frozen=True)
class WatchingParams(_Params):
    """The replays that draw the curve of a search by trips."""

    share: float = 0.05  # of the time
    fewest_points: int = 25  # for a line that can be seen to move
    most_points: int = 100
    fewest_batches: int = 50  # of a sample. With fewer, the curve would follow noise


@dataclass(frozen=True)
class GeneticParams(_Params):
    """Breeding pays only where several annealings each have time to settle."""

    settled_seconds: float = 3e-4  # times holdings to the power 1.5: a longer annealing gains little
    fewest_annealings: int = 5
    most_generations: int = 24
    shortest_seconds: float = 0.02  # of a generation
    founding_share: float = 0.25  # of the generations start from the best plan, to give the population variety
    mutation: float = 0.15  # the paper's rate
    least_reheat: float = 0.25  # of `hot`, for a child: enough to mend its seams, too little to forget its parents
    most_reheat: float = 0.6


@dataclass(frozen=True)
class PenaltyParams(_Params):
    """Work on the floor has to earn its place. Each price is in times the mean seconds a holding."""

    move: float = 0.002  # the machines do it, so this only stops moves for no gain
    repack: float = 0.012  # what gains less than this on the past gains nothing on unseen days
    tote: float = 0.02  # a further tote takes a free location from receipts
    repack_heat: float = 0.5  # temperatures more, or a warm plan would scatter holdings that never find their way back
    forecast_repack_heat: float = 3.0  # on a forecast, where it also keeps a plan from fitting accidents
    repack_caution: float = 1.1  # times its real price, as some holdings are handled twice
    move_caution: float = 8.0  # the same. Most of what the last moves seem to gain is an accident of the forecast
    start: float = 3.0  # a budget's price, in temperatures
    tight: float = 0.04  # with less than this part of a budget left, its price rises
    rise: float = 1.15  # a leg
    slowest_fall: float = 0.92  # a leg. It falls the faster, the more of the budget is unused
    fastest_fall: float = 0.6
    whole_percent: int = 12  # of draws swap whole totes
    whole_percent_on_budget: int = 40  # where repacks are scarce
    whole_percent_only: int = 97  # where none are allowed. The rest serves new goods


@dataclass(frozen=True)
class ForecastParams(_Params):
    """Orders that could come next."""

    copies: float = 8.0  # times the history. More would fit fewer accidents, and slow each move
    most_lines: int = 1_000_000  # a longer history needs fewer copies
    most_batches: int = 8000  # and so does one of many small batches
    stretches: int = 8  # each begins at another point of a good's stock, so that slow goods go round it too
    recent_share: float = 0.15  # of the orders are drawn by their age. What sells together changes slower than rates
    checked_share: float = 0.2  # the latest part of the history, on which forecasts are weighed against each other


EFFORT, ANNEALING, LEARNING = EffortParams(), AnnealingParams(), LearningParams()
# Under dispatch and oldest first. Steps are cheap and nothing is sequenced, so more time gains little on unseen days.
DISPATCH_EFFORT = EffortParams(quick=0.8, standard=3.5, thorough=30.0, least_share=0.35)
GROUPING, SPREADING, BALANCE, GENETIC = GroupingParams(), SpreadingParams(), BalanceParams(), GeneticParams()
PLACING, PENALTY, FORECAST, WATCHING = PlacingParams(), PenaltyParams(), ForecastParams(), WatchingParams()
