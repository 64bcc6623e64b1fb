"""Requests and outcomes as bytes: a zip of NumPy arrays, one of which holds JSON. Nothing is pickled."""

import io
import json
from dataclasses import asdict, fields
from operator import attrgetter
from typing import Any

import numpy as np

from sbsrs.files.site_file import bins_as_data, bins_from, rules_as_data, rules_from
from sbsrs.model.goods import Good, code_key
from sbsrs.model.location import Location
from sbsrs.model.options import GaSettings, Options
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.scenario import Scenario
from sbsrs.search.control import Point
from sbsrs.search.refills import NO_REFILLS, Refills
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Baseline, Outcome

_PLAIN = ("search_seconds", "lower_bound_seconds", "start_seconds", "stopped", "most_totes")
_OF_REQUEST = ("max_moves", "holdout", "max_repacks", "missing")
_FIGURES = attrgetter(*(part.name for part in fields(Good)))


def _pack(about: dict[str, Any], **arrays: Any) -> bytes:
    packed = io.BytesIO()
    present = {name: array for name, array in arrays.items() if array is not None}
    np.savez_compressed(packed, about=np.frombuffer(json.dumps(about).encode(), np.uint8), **present)
    return packed.getvalue()


def _unpack(data: bytes) -> tuple[dict[str, Any], dict[str, Any]]:
    with np.load(io.BytesIO(data), allow_pickle=False) as packed:
        arrays = dict(packed)
    return json.loads(arrays.pop("about").tobytes()), arrays


def pack_outcome(outcome: Outcome) -> bytes:
    baseline = outcome.baseline
    about = {name: getattr(outcome, name) for name in (*_PLAIN, "curve", "notices", "refills", "unseen_refills")}
    about["baseline"] = baseline and {
        "kind": baseline.kind,
        "tote_trips": baseline.tote_trips,
        "refills": baseline.refills,
    }
    return _pack(
        about,
        where=outcome.where,
        first=outcome.first,
        trips=outcome.trips,
        unseen=outcome.unseen,
        baseline_where=baseline and baseline.where,
        baseline_days=baseline and baseline.day_seconds,
    )


def unpack_outcome(data: bytes) -> Outcome:
    about, arrays = _unpack(data)
    baseline, none = about["baseline"], NO_REFILLS  # format 1 counted no units, so nothing ran empty
    if baseline:
        baseline["refills"] = Refills(*baseline.get("refills", none))
    ours, theirs = about.get("unseen_refills", (none, none))
    return Outcome(
        arrays["where"],
        arrays["first"],
        arrays["trips"],
        curve=tuple(Point(*point) for point in about["curve"]),
        baseline=baseline and Baseline(where=arrays["baseline_where"], day_seconds=arrays["baseline_days"], **baseline),
        unseen=arrays.get("unseen"),
        notices=tuple(about["notices"]),
        refills=Refills(*about.get("refills", none)),
        unseen_refills=(Refills(*ours), Refills(*theirs)),
        **{name: about[name] for name in _PLAIN if name in about},
    )


def pack_request(request: Request) -> bytes:
    orders = request.orders
    about = {
        "order_ids": orders.order_ids,
        "goods": list(map(_FIGURES, orders.goods)),
        "beyond_scope": list(map(_FIGURES, orders.beyond_scope)),
        "source": orders.source,
        "goods_rules": rules_as_data(orders.rules),
        "skipped": dict(orders.skipped),
        "notices": orders.notices,
        "settings": request.scenario.settings(),
        "site_rules": rules_as_data(request.scenario.rules),
        "options": asdict(request.options),
        "bins": bins_as_data(request.scenario.bins),
        "current": _plan_as_data(request.current),
        "given": _plan_as_data(request.given),
        **{name: getattr(request, name) for name in _OF_REQUEST},
    }
    return _pack(about, time=orders.time, good=orders.good, quantity=orders.quantity, order=orders.order)


def unpack_request(data: bytes) -> Request:
    about, arrays = _unpack(data)
    orders = Orders(
        **arrays,
        order_ids=tuple(about["order_ids"]),
        goods=tuple(map(_good_from, about["goods"])),
        source=about["source"],
        rules=rules_from(about["goods_rules"]),
        skipped=about["skipped"],
        notices=tuple(about["notices"]),
        beyond_scope=tuple(map(_good_from, about.get("beyond_scope", ()))),
    )
    return Request(
        orders,
        Scenario(rules=rules_from(about["site_rules"]), bins=bins_from(about.get("bins", {}))).changed(
            about["settings"]
        ),
        Options(**about["options"] | {"ga": GaSettings(**about["options"]["ga"])}),
        current=_plan_from(about["current"]),
        given=_plan_from(about.get("given")),
        **{name: about[name] for name in _OF_REQUEST if name in about},
    )


def _good_from(figures: list[Any]) -> Good:
    values: list[Any] = [tuple(figure) if isinstance(figure, list) else figure for figure in figures]
    return Good(*values)


def _plan_as_data(plan: Plan | None) -> dict[str, Any] | None:
    if plan is None:
        return None
    return {part.name: getattr(plan, part.name) for part in fields(plan)} | {"skipped": dict(plan.skipped)}


def _plan_from(data: Any) -> Plan | None:
    if data is None:
        return None
    if isinstance(data, list):  # format 1, in which a good had one place: that of its last row
        return Plan(tuple({code_key(sku): (sku, Location(*place)) for sku, place in data}.values()))
    rows = tuple((sku, Location.at(*place)) for sku, place in data["rows"])
    details, elsewhere, notices = tuple(map(tuple, data["details"])), tuple(data["elsewhere"]), tuple(data["notices"])
    return Plan(rows, details, elsewhere, data["source"], data["skipped"], notices)
