"""Saying which part of the site's bin code is what, by looking at a few of its own codes."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from sbsrs.errors import InputError
from sbsrs.files.stock.bin_parts import FIXED, NAMED, OPEN, Cut, Part, Values
from sbsrs.model.bins import BinCodes
from sbsrs.model.location import Location
from sbsrs.studies.report.words import counted
from sbsrs.ui.session.stock_upload import StockUpload
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.site import actions
from sbsrs.ui.widgets.inputs import upload
from sbsrs.ui.widgets.text import literal, message

_ROLES = {role: role.capitalize() for role in ("aisle", "side", "tier", "column", "rack", "bay", "depth", FIXED)}
_ROLES |= {OPEN: "Choose"}
_MEANINGS = (
    "**Rack** counts the faces: 1 and 2 are the left and right of aisle 1. **Bay** counts along both sides of an "
    "aisle: 1 and 2 are the left and right of column 1. **Fixed** is the same in all bins of this rack."
)
_ORDERS = {"aisle": "The aisles in order", "side": "The sides, left first", "tier": "The tiers, lowest first"}
_EXAMPLES, _PARTS_A_ROW = 4, 6
_REFUSED = "bin_code_refused"


def bin_codes(space: Workspace) -> None:
    stock, cut = space.stock, space.cut or Cut.of(space.bins)
    codes = stock.codes(space) if stock else []
    st.subheader("Bin codes", anchor=False)
    if space.doubts:
        words, button = st.columns([5, 1], vertical_alignment="center")
        words.warning("**This is partly a guess.** " + " ".join(map(message, space.doubts)), icon=":material/help:")
        button.button("It is right", on_click=setattr, args=(space, "doubts", ()), width="stretch")
    if stock and cut and (rows := [row for row in map(cut.split, codes) if row]):
        _editor(space, stock, cut, cut.rows(codes) or rows)
    elif space.bins:
        _examples(space.bins, codes)
        label = "Propose anew from this list" if stock else "Forget these bin codes"
        st.button(label, on_click=actions.forget_bins, args=(space,))
    elif stock:
        st.markdown("Locations are read and written like A1-L-T03-C05: aisle 1, left side, tier 3, column 5.")
    else:
        st.markdown("Upload the stock list, and sbsrs proposes how to read your bin codes.")
    with st.expander("My codes do not spell out the place: use a bin table"):
        upload(
            "A table with the columns bin, aisle, side, tier and column",
            "bin_table",
            lambda files: actions.load_bin_table(space, *files[0]),
        )


def _examples(bins: BinCodes, codes: Sequence[str]) -> None:
    own = [code for code in codes if bins.find(code)] or [code for code, _ in bins.table]
    shown = _spread(own) or [bins.name(Location(1, "L", 1, 1)), bins.name(Location(1, "R", 2, 3))]
    if bins.table:
        st.markdown(f"The bin table gives the places of {counted(len(bins.table), 'bin')}, such as these.")
    st.dataframe(pd.DataFrame({"Bin": shown, "Is read as": [_in_words(bins.find(c)) for c in shown]}), hide_index=True)


def _spread(items: Sequence[Any]) -> list[Any]:
    """A few from all over the list, with its first and last."""
    return [items[i] for i in sorted({k * (len(items) - 1) // (_EXAMPLES - 1) for k in range(_EXAMPLES)}) if items]


def _in_words(place: Location | None) -> str:
    if place is None:
        return "not in this rack"
    side = "left" if place.side == "L" else "right"
    return f"aisle {place.aisle}, {side}, tier {place.tier}, column {place.column}"


def _editor(space: Workspace, stock: StockUpload, cut: Cut, rows: list[tuple[str, ...]]) -> None:
    def control(widget: Callable[..., Any], label: str, shown: Any, change: Callable[[Any], Cut], **more: Any) -> None:
        """A widget belongs to one state of the parts, as a change to one part can change the others."""
        key = f"bin_code_{label}_{hash(cut)}"
        if st.session_state.get(key) != shown:
            st.session_state[key] = shown

        def apply() -> None:
            try:
                actions.set_cut(space, change(st.session_state[key]))
            except InputError as error:
                st.session_state[_REFUSED] = str(error)

        widget(label, key=key, on_change=apply, **more)

    def show(i: int, part: Part, values: Values) -> None:
        roles = {"options": list(_ROLES), "format_func": _ROLES.get}
        control(st.selectbox, f"Part {i + 1}", part.role, lambda role: cut.with_role(i, role, codes), **roles)
        st.code("\n".join(row[i] for row in examples), language=None)
        st.caption(literal(_range_of(values)))

    def name(i: int, part: Part, values: Values) -> None:
        if part.role in NAMED:
            control(
                st.text_input,
                _ORDERS[part.role],
                ", ".join(part.names),
                lambda text: cut.changed(i, part._replace(names=tuple(re.findall(r"[^\s,;]+", text)))),
                placeholder="1, 2, 3 and so on",
            )
        else:
            control(
                st.selectbox,
                f"Part {i + 1} in this rack",
                part.names[0],
                lambda text: cut.changed(i, part._replace(names=(text,))),
                options=list(dict.fromkeys([*part.names, *sorted(values)])),
            )

    codes = stock.codes(space)
    examples, parts = _spread(rows), list(zip(range(len(cut.parts)), cut.parts, cut.values(codes), strict=True))
    st.markdown("These are codes from your list, cut into parts. Say what each part is.", help=_MEANINGS)
    for start in range(0, len(parts), _PARTS_A_ROW):
        for slot, own in zip(st.columns(min(len(parts), _PARTS_A_ROW), gap="xsmall"), parts[start:], strict=False):
            with slot, st.container(gap="xxsmall"):
                show(*own)
    roles = {part.role for part in cut.parts}
    if "side" not in roles and roles & {"column", "bay"}:
        control(st.checkbox, "Each aisle has a rack on one side only", not roles & {"rack", "bay"}, cut.with_one_side)
    _verdict(cut, examples[-1])
    with st.expander("Cut elsewhere, or change the order of names"):
        control(
            st.text_input,
            "Put a space between the parts",
            " ".join(examples[-1]),
            lambda text: cut.recut(examples[-1], text, codes),
        )
        for i, part, values in parts:
            if part.role in NAMED or (part.role == FIXED and part.names and not all(map(part.admits, values))):
                name(i, part, values)
        st.markdown("Start again from the codes that look like:")
        with st.container(horizontal=True):
            for i, proposal in enumerate(stock.proposals(space)):
                label = f"{literal(proposal.codes[0])} ({len(proposal.codes):,})"
                st.button(label, key=f"shape_{i}", on_click=actions.take_proposal, args=(space, proposal))
    if refused := st.session_state.pop(_REFUSED, ""):
        st.error(message(refused), icon=":material/error:")


def _range_of(values: Values) -> str:
    ordered = sorted(values, key=lambda value: (len(value.lstrip("0")), value))
    return f"{ordered[0]} to {ordered[-1]}" if len(ordered) > 2 else ", ".join(ordered)


def _verdict(cut: Cut, example: tuple[str, ...]) -> None:
    try:
        bins = cut.bins()
    except InputError:
        st.markdown("The parts give no place yet. If your codes do not spell out the place, use a bin table.")
        return
    code = "".join(part.before + value for part, value in zip(cut.parts, example, strict=True)) + cut.end
    st.markdown(f"So {literal(code)} is **{_in_words(bins.find(code))}**.")
