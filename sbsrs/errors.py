"""The errors that a planner can mend. Each message names the cause and the cure."""

from collections.abc import Iterable


class InputError(ValueError):
    """A file or a setting cannot be used."""


class DoesNotFit(InputError):
    """The goods cannot be placed in the rack within its limits and rules."""


class Undecided(InputError):
    """The values of a column can be read in two ways. `option` set to one of `answers` settles it."""

    def __init__(self, message: str, option: str = "", answers: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.option, self.answers = option, tuple(answers)


def listing(names: Iterable[object], most: int = 8) -> str:
    """The first few names for a message, with a count of the rest."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest
