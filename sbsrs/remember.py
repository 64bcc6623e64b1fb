"""Results that are kept for as long as the object they belong to."""

import functools
import threading
import weakref
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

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


class _Shelf(dict[str, dict[Hashable, Any]]):
    def __reduce__(self) -> tuple[type, tuple[()]]:
        """A copy of its owner, such as one sent to a cluster, starts with none of it."""
        return _Shelf, ()


_lock = threading.Lock()


def shared(owner: object, what: str, key: Hashable, make: Callable[[], Value], most: int = 2) -> Value:
    """Work that several scenarios have in common. `key` is all that it depends on besides its `owner`.

    The owner keeps the `most` that were last asked for. They are handed out as they are, so nobody may change them.
    """
    with _lock:
        kept = vars(owner).setdefault("_shared", _Shelf()).setdefault(what, {})
        if key in kept:
            kept[key] = value = kept.pop(key)
            return value
    value = make()
    with _lock:
        value = kept.setdefault(key, value)
        while len(kept) > most:
            del kept[next(iter(kept))]
    return value
