"""The plan as a workbook for the floor."""

import pandas as pd

from sbsrs.files.export.book import Book
from sbsrs.files.export.rack_map import add_rack_map
from sbsrs.files.export.summary import add_charts, add_summary
from sbsrs.files.stock.plans import OUTSIDE_SHEET
from sbsrs.model.check import faults, refuse_faults
from sbsrs.studies.report import views
from sbsrs.studies.report.goods_in import goods_in_table
from sbsrs.studies.report.wms_tables import class_table, zone_table
from sbsrs.studies.reslot.move_list import move_list, stops_table
from sbsrs.studies.run.result import Result

_STOP_FORMATS = {"hours_saved": "0.00", "saving": "0.0%", "of_full_saving": "0%", "refill_hours_added": "0.00"}


def refuse_faulty(result: Result) -> None:
    found = faults(result.plan, result.request.stocked, result.request.scenario)
    refuse_faults(found, "The plan failed its check, and was not exported.", "Run the search again.")


def plan_workbook(result: Result) -> bytes:
    refuse_faulty(result)
    request, scenario, book = result.request, result.request.scenario, Book()
    add_summary(book, result)
    book.table("Plan", views.plan_table(result), {"fill_share": "0.0%"})
    if scenario.any_tote_serves:
        book.table("Goods-in", goods_in_table(result))
    if scenario.totes_roam:
        book.table("Classes", class_table(result))
    if scenario.put_away == "zones":
        book.table("Zones", zone_table(result))
    if request.current:
        book.table("Moves", move_list(result).moves)
        book.table("Stops", stops_table(result), _STOP_FORMATS)
    if result.plan.elsewhere:
        book.table(OUTSIDE_SHEET, pd.DataFrame({"sku": list(map(result.spelled, result.plan.elsewhere))}))
    book.table("Totes", views.tote_table(result), {"fill": "0.0%"})
    add_rack_map(book, views.standing_totes(result), scenario, set(scenario.closed(scenario.rules_for(request.orders))))
    book.table("Schedule", views.schedule_table(result), {"batch_start": "yyyy-mm-dd hh:mm"})
    curve = pd.DataFrame(
        result.outcome.curve, columns=["generation", "search_seconds", "total_seconds", "mean_seconds"]
    )
    if curve["mean_seconds"].isna().all():
        del curve["mean_seconds"]
    book.table("Convergence", curve, {"search_seconds": "0.00", "total_seconds": "#,##0.0", "mean_seconds": "#,##0.0"})
    add_charts(book, result)
    return book.to_bytes()
