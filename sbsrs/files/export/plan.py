"""The plan as a workbook for the floor."""

from typing import Any

import pandas as pd

from sbsrs.files.export.book import Book
from sbsrs.files.export.rack_map import add_rack_map
from sbsrs.files.reading.plans import FORMAT_LABEL, OUTSIDE_SHEET, PLAN_FORMAT
from sbsrs.model.check import faults, refuse_faults
from sbsrs.studies.report import verdict, views, words
from sbsrs.studies.reslot.move_list import move_list, stops_table
from sbsrs.studies.run.result import Result

_STOP_FORMATS = {"hours_saved": "0.00", "saving": "0.0%", "of_full_saving": "0%", "refill_hours_added": "0.00"}


def refuse_faulty(result: Result) -> None:
    found = faults(result.plan, result.request.stocked, result.request.scenario)
    refuse_faults(found, "The plan failed its check, and was not exported.", "Run the search again.")


def plan_workbook(result: Result) -> bytes:
    refuse_faulty(result)
    request = result.request
    book, totes = Book(), views.tote_table(result)
    book.lines("Summary", _summary(result))
    book.table("Plan", views.plan_table(result), {"fill_share": "0.0%"})
    if request.current:
        book.table("Moves", move_list(result).moves)
        book.table("Stops", stops_table(result), _STOP_FORMATS)
    if result.plan.elsewhere:
        book.table(OUTSIDE_SHEET, pd.DataFrame({"sku": result.plan.elsewhere}))
    book.table("Totes", totes, {"fill": "0.0%"})
    add_rack_map(book, totes, request.scenario.site, set(request.scenario.rules_for(request.orders).blocked))
    book.table("Schedule", views.schedule_table(result), {"batch_start": "yyyy-mm-dd hh:mm"})
    curve = pd.DataFrame(result.outcome.curve, columns=["generation", "search_seconds", "total_seconds"])
    book.table("Convergence", curve, {"search_seconds": "0.00", "total_seconds": "#,##0.0"})
    return book.to_bytes()


def _summary(result: Result) -> list[tuple[str, Any]]:
    lines: list[tuple[str, Any]] = [
        ("Result", None),
        ("In short", verdict.headline(result)),
        ("Period", words.period(result)),
    ]
    lines += words.figure_lines(result).items()
    if bound := words.bound_sentence(result):
        lines.append(("Lower bound", bound))
    lines += [("Data and settings", None), *words.setting_lines(result).items()]
    if rules := result.request.scenario.rules_for(result.request.orders):
        lines += [("Rule", str(rule)) for rule in rules.goods[:200]]
        lines += [("Kept apart", " and ".join(pair)) for pair in rules.keep_apart[:200]]
    lines += [("Rows skipped", f"{count:,}: {reason}") for reason, count in result.request.stocked.skipped.items()]
    notices = [*result.request.orders.notices, *result.notices]
    if listed := result.request.listed:
        lines += [("Stock rows skipped", f"{count:,}: {reason}") for reason, count in listed.skipped.items()]
        notices += listed.notices
    lines += [("Notice", notice) for notice in dict.fromkeys(notices)]
    return [*lines, ("For programs", None), (FORMAT_LABEL, PLAN_FORMAT), *result.figures().items()]
