"""Checks that settings run on themselves."""

from collections.abc import Sequence
from numbers import Real

from sbsrs.errors import InputError


def _within(value: object, low: float, high: float, whole: bool) -> float | None:
    """The value as a plain int or float, if it is one from `low` to `high`."""
    if not isinstance(value, Real) or isinstance(value, bool) or not low <= value <= high:  # type: ignore[operator]
        return None
    number = float(value)
    return number if not whole else int(number) if number.is_integer() else None


def check_number(owner: object, name: str, low: float, high: float, *, whole: bool = False) -> None:
    """Refuse a field outside `low` to `high`, and store it as a plain int or float."""
    value = getattr(owner, name)
    if (number := _within(value, low, high, whole)) is None:
        kind = "a whole number" if whole else "a number"
        plainly = " Write it like 1500 or 1.5." if isinstance(value, str) and "," in value else ""
        raise InputError(f"The setting {name} is {value!r}. Set it to {kind} from {low:,} to {high:,}.{plainly}")
    object.__setattr__(owner, name, number)


def check_numbers(
    owner: object, name: str, low: float, high: float, example: str, *, whole: bool = False, count: int = 0
) -> None:
    """The same for a list that may be left out, which is stored as a tuple. `count` is its length, if that is fixed."""
    values = getattr(owner, name)
    if values is None:
        return
    numbers = [_within(value, low, high, whole) for value in values] if isinstance(values, list | tuple) else [None]
    if None in numbers or (count and len(numbers) != count):
        kind = f"{count or 'a list of'} {'whole numbers' if whole else 'numbers'}"
        raise InputError(
            f"The setting {name} is {values!r}. Set it to {kind} from {low:,} to {high:,}, like {example}."
        )
    object.__setattr__(owner, name, tuple(numbers) or None)


def check_choice(owner: object, name: str, choices: Sequence[str]) -> None:
    value = getattr(owner, name)
    if value not in choices:
        raise InputError(f"The setting {name} is {value!r}. Set it to one of: {', '.join(choices)}.")
