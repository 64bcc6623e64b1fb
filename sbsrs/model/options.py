"""How a plan is searched for."""

from dataclasses import dataclass, field

from sbsrs.model.ranges import check_choice, check_number

METHODS = ("hybrid", "paper", "seed", "coi")
EFFORTS = ("quick", "standard", "thorough")
GA_RANGES: dict[str, tuple[float, float]] = {
    "population": (2, 2000),
    "generations": (1, 100_000),
    "crossover": (0.0, 1.0),
    "mutation": (0.0, 1.0),
    "inner_population": (2, 500),
    "inner_generations": (1, 5000),
    "inner_crossover": (0.0, 1.0),
    "inner_mutation": (0.0, 1.0),
}


@dataclass(frozen=True, kw_only=True)
class GaSettings:
    """The parameters of the `paper` method. The defaults are those of its section 5.2."""

    population: int = 100
    generations: int = 200
    crossover: float = 0.8
    mutation: float = 0.15
    inner_population: int = 30
    inner_generations: int = 50
    inner_crossover: float = 0.8
    inner_mutation: float = 0.15

    def __post_init__(self) -> None:
        for name, (low, high) in GA_RANGES.items():
            check_number(self, name, low, high, whole=isinstance(low, int))


@dataclass(frozen=True, kw_only=True)
class Options:
    """A `time_limit` in seconds replaces the effort. `robust` plans for days that the orders do not show."""

    method: str = "hybrid"
    effort: str = "standard"
    time_limit: float | None = None
    seed: int = 0
    robust: bool = False
    ga: GaSettings = field(default_factory=GaSettings)

    def __post_init__(self) -> None:
        check_choice(self, "method", METHODS)
        check_choice(self, "effort", EFFORTS)
        check_number(self, "seed", 0, 2**32 - 1, whole=True)
        if self.time_limit is not None:
            check_number(self, "time_limit", 0.01, 86_400)

    @property
    def searches(self) -> bool:
        """The other methods only build a plan."""
        return self.method in ("hybrid", "paper")
