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
from sbsrs.model.orders import Orders, SetAside
from sbsrs.model.plan import Plan
from sbsrs.model.portions import Portions
from sbsrs.model.scenario import Scenario
from sbsrs.search.runtime.curve import Point
from sbsrs.search.sequencing.refills import NO_REFILLS, Refills
from sbsrs.studies.reslot.work import Work
from sbsrs.studies.run.outcome import Baseline, Outcome, Replay, Rung, Unseen
from sbsrs.studies.run.request import Request

_PLAIN = ("search_seconds", "lower_bound_seconds", "start_seconds", "stopped", "most_totes")
_OF_REQUEST = ("max_moves", "holdout", "max_repacks", "missing", "prove", "recommend")
_LINES = ("time", "good", "quantity", "order", "wave")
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
    baseline, unseen = outcome.baseline, outcome.unseen
    about = {name: getattr(outcome, name) for name in (*_PLAIN, "curve", "notices", "refills", "rule_saving")}
    about["baseline"] = baseline and {
        "kind": baseline.kind,
        "replay": _replay_as_data(baseline.replay),
        "unmended": baseline.unmended_seconds,
    }
    about["unseen"] = unseen and [_replay_as_data(unseen.plan), _replay_as_data(unseen.baseline), unseen.ladder]
    arrays = {name: getattr(outcome, name) for name in ("where", "first", "trips", "classes")}
    arrays |= vars(outcome.portions) if outcome.portions else {}
    return _pack(
        about, **arrays, baseline_where=baseline and baseline.where, baseline_classes=baseline and baseline.classes
    )


def unpack_outcome(data: bytes) -> Outcome:
    about, arrays = _unpack(data)
    if "refills" not in about:
        about = _from_format_1(about, arrays)
    baseline, unseen = about["baseline"], about["unseen"]
    return Outcome(
        arrays["where"],
        arrays["first"],
        arrays["trips"],
        curve=tuple(Point(*point) for point in about["curve"]),
        baseline=baseline
        and Baseline(
            baseline["kind"],
            arrays["baseline_where"],
            _replay_from(*baseline["replay"]),
            arrays.get("baseline_classes"),
            baseline.get("unmended"),
        ),
        unseen=unseen and Unseen(_replay_from(*unseen[0]), _replay_from(*unseen[1]), tuple(map(_rung_from, unseen[2]))),
        notices=tuple(about["notices"]),
        refills=Refills(*about["refills"]),
        classes=arrays.get("classes"),
        portions=Portions(arrays["origin"], arrays["quantity"]) if "origin" in arrays else None,
        rule_saving=about.get("rule_saving"),
        **{name: about[name] for name in _PLAIN},
    )


def _from_format_1(about: dict[str, Any], arrays: dict[str, Any]) -> dict[str, Any]:
    """It counted no units, so nothing ran empty. Nor did it count the trips of unseen days."""
    if baseline := about["baseline"]:
        baseline["replay"] = [arrays["baseline_days"], baseline["tote_trips"]]
    unseen = [*([days, 0] for days in arrays["unseen"]), []] if "unseen" in arrays else None
    return about | {"unseen": unseen, "refills": NO_REFILLS, "most_totes": None}


def _rung_from(data: list[Any]) -> Rung:
    if isinstance(data[0], list):
        return Rung(Work(*data[0]), *data[1:])
    repacks, tote_moves, move_seconds, saved = data  # format 2, in which each repack was one handling
    return Rung(Work(repacks, tote_moves, move_seconds, repacks), saved)


def _replay_as_data(replay: Replay) -> list[Any]:
    return [part.tolist() if isinstance(part, np.ndarray) else part for part in replay]


def _replay_from(
    days: Any, trips: int, refills: Any = NO_REFILLS, arrival: float | None = None, batches: Any = None
) -> Replay:
    return Replay(np.array(days), trips, Refills(*refills), arrival, None if batches is None else np.array(batches))


def pack_request(request: Request) -> bytes:
    orders = request.orders
    about = {
        "order_ids": orders.order_ids,
        "goods": list(map(_FIGURES, orders.goods)),
        "beyond_scope": list(map(_FIGURES, orders.beyond_scope)),
        "converted": orders.converted,
        "source": orders.source,
        "goods_rules": rules_as_data(orders.rules),
        "goods_pins": orders.pins,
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
    arrays = {name: getattr(orders, name) for name in _LINES}
    if orders.less_busy:
        lines, arrays["less_busy_before"] = orders.less_busy
        about["less_busy"] = {"order_ids": lines.order_ids, "goods": list(map(_FIGURES, lines.goods))}
        arrays |= {f"less_busy_{name}": getattr(lines, name) for name in _LINES}
    return _pack(about, **arrays)


def _lines_from(about: dict[str, Any], arrays: dict[str, Any], prefix: str = "", **more: Any) -> Orders:
    columns = {name: arrays[prefix + name] for name in _LINES if prefix + name in arrays}
    return Orders(**columns, order_ids=tuple(about["order_ids"]), goods=tuple(map(_good_from, about["goods"])), **more)


def unpack_request(data: bytes) -> Request:
    about, arrays = _unpack(data)
    aside = about.get("less_busy")
    orders = _lines_from(
        about,
        arrays,
        less_busy=aside and SetAside(_lines_from(aside, arrays, "less_busy_"), arrays["less_busy_before"]),
        converted=tuple(about.get("converted", ())),
        source=about["source"],
        rules=rules_from(about["goods_rules"]),
        pins=tuple(map(tuple, about.get("goods_pins", ()))),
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
    return Plan(rows, details, elsewhere, data["source"], data["skipped"], notices, data.get("spellings", {}))
