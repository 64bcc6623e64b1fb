"""Requests and outcomes as bytes: a zip of NumPy arrays, one of which holds JSON. Nothing is pickled."""

import io
import json
from dataclasses import asdict
from operator import attrgetter
from typing import Any

import numpy as np

from sbsrs.files.site_file import rules_as_data, rules_from
from sbsrs.model.goods import Good
from sbsrs.model.location import Location
from sbsrs.model.options import GaSettings, Options
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.scenario import Scenario
from sbsrs.search.control import Point
from sbsrs.studies.request import Request
from sbsrs.studies.result import Baseline, Outcome

_PLAIN = ("search_seconds", "lower_bound_seconds", "start_seconds", "stopped")
_FIGURES = attrgetter("sku", "name", "share", "volume", "weight")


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
    about = {name: getattr(outcome, name) for name in (*_PLAIN, "curve", "notices")}
    about["baseline"] = baseline and {"kind": baseline.kind, "tote_trips": baseline.tote_trips}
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
    baseline = about["baseline"]
    return Outcome(
        arrays["where"],
        arrays["first"],
        arrays["trips"],
        curve=tuple(Point(*point) for point in about["curve"]),
        baseline=baseline and Baseline(where=arrays["baseline_where"], day_seconds=arrays["baseline_days"], **baseline),
        unseen=arrays.get("unseen"),
        notices=tuple(about["notices"]),
        **{name: about[name] for name in _PLAIN},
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
        "current": request.current and request.current.rows,
        "max_moves": request.max_moves,
        "holdout": request.holdout,
    }
    return _pack(about, time=orders.time, good=orders.good, quantity=orders.quantity, order=orders.order)


def unpack_request(data: bytes) -> Request:
    about, arrays = _unpack(data)
    orders = Orders(
        **arrays,
        order_ids=tuple(about["order_ids"]),
        goods=tuple(Good(*good) for good in about["goods"]),
        source=about["source"],
        rules=rules_from(about["goods_rules"]),
        skipped=about["skipped"],
        notices=tuple(about["notices"]),
        beyond_scope=tuple(Good(*good) for good in about.get("beyond_scope", ())),
    )
    return Request(
        orders,
        Scenario(rules=rules_from(about["site_rules"])).changed(about["settings"]),
        Options(**about["options"] | {"ga": GaSettings(**about["options"]["ga"])}),
        about["current"] and Plan(tuple((sku, Location(*location)) for sku, location in about["current"])),
        about["max_moves"],
        about["holdout"],
    )
