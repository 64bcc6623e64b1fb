"""Choosing the aisles to draw, where not all fit on a screen."""

from collections.abc import Sequence
from typing import Any

import streamlit as st


def some_aisles(count: int, at_once: int, name: str, marked: Sequence[int] = (), **more: Any) -> range:
    """All of them if they fit. `marked` has the aisle of each marked tote, and the first of these is shown."""
    pages = [range(start, min(start + at_once, count + 1)) for start in range(1, count + 1, at_once)]
    if len(pages) == 1:
        return pages[0]

    def label(page: range) -> str:
        found = sum(aisle in page for aisle in marked)
        span = f"Aisles {page[0]} to {page[-1]}" if len(page) > 1 else f"Aisle {page[0]}"
        return f"{span} ({found} found)" if found else span

    first = (min(marked, default=1) - 1) // at_once
    key = f"{name}_{hash((first, *map(label, pages)))}"  # the browser names a choice by its label
    return st.selectbox("Aisles", pages, first, label, key=key, width=210 if marked else 160, **more)
