"""Checks that settings run on themselves."""

from collections.abc import Sequence
from numbers import Real

from sbsrs.errors import InputError


def check_number(owner: object, name: str, low: float, high: float, *, whole: bool = False) -> None:
    """Refuse a field outside `low` to `high`, and store it as a plain int or float."""
    value = getattr(owner, name)
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else None
    if number is None or not low <= number <= high or (whole and not number.is_integer()):
        kind = "a whole number" if whole else "a number"
        plainly = " Write it like 1500 or 1.5." if isinstance(value, str) and "," in value else ""
        raise InputError(f"The setting {name} is {value!r}. Set it to {kind} from {low:,} to {high:,}.{plainly}")
    object.__setattr__(owner, name, int(number) if whole else number)


def check_choice(owner: object, name: str, choices: Sequence[str]) -> None:
    value = getattr(owner, name)
    if value not in choices:
        raise InputError(f"The setting {name} is {value!r}. Set it to one of: {', '.join(choices)}.")
