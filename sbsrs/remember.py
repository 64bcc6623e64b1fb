"""Results that are kept for as long as the object they belong to."""

import functools
import weakref
from collections.abc import Callable
from typing import TypeVar

Owner = TypeVar("Owner")
Value = TypeVar("Value")


def remembered(function: Callable[[Owner], Value]) -> Callable[[Owner], Value]:
    """Work something out once for an object, and forget it with the object."""
    known: weakref.WeakKeyDictionary[Owner, Value] = weakref.WeakKeyDictionary()

    @functools.wraps(function)
    def recall(owner: Owner) -> Value:
        if owner not in known:
            known[owner] = function(owner)
        return known[owner]

    return recall
