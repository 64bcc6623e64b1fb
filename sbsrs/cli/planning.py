"""The commands optimize, evaluate and sweep."""

import re
from pathlib import Path

import click

from sbsrs.api import options_of, run_request
from sbsrs.cli.flags import SEARCH_NAMES
from sbsrs.cli.inputs import Flags, given, orders_of, pairs, plan_of, scenario_of
from sbsrs.cli.outputs import check_target, write_output
from sbsrs.cli.progress import watching
from sbsrs.cli.terminal import notify, print_json, print_lines
from sbsrs.errors import InputError
from sbsrs.files.export import wms
from sbsrs.files.export.plan import plan_workbook
from sbsrs.files.export.study import study_workbook
from sbsrs.files.store.cache import Cache
from sbsrs.files.store.runs import SavedRuns
from sbsrs.model.scenario import Scenario
from sbsrs.search.runtime.queue import Cancelled
from sbsrs.studies.report import verdict, words
from sbsrs.studies.report.views import units
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.run import time_plan
from sbsrs.studies.sweep.advice import recommend
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.grid import Grid, parse_values, stand_ins
from sbsrs.studies.sweep.sweep import Sweep
from sbsrs.studies.sweep.table import in_words, sweep_table


def _check_outputs(flags: Flags, scenario: Scenario) -> None:
    if flags.get("moves") and not flags["current"]:
        raise InputError("A move list needs today's rack to start from. Give it too (--current).")
    if flags.get("classes") and not scenario.totes_roam:
        raise InputError(
            "--classes is for a site whose totes get new bins. Here each goes back to its own, which the plan gives "
            "(--out). Leave --classes out, or add --timing dispatch with --put-away nearest or zones."
        )
    if flags.get("zones") and scenario.put_away != "zones":
        raise InputError(
            f"The put-away rule {scenario.put_away} has no zones to write. Leave --zones out, or set --timing dispatch "
            "with --put-away zones."
        )
    check_target(flags["out"], flags)
    taken: dict[Path, str] = {}
    for name in filter(flags.get, wms.TABLES):
        check_target(flags[name], flags, ".csv")
        if (first := taken.setdefault(Path(flags[name]).resolve(), name)) != name:
            raise InputError(f"--{first} and --{name} both name {flags[name]}. Give each a file of its own.")


def _request(flags: Flags) -> Request:
    scenario, options = scenario_of(flags), options_of(given(flags, SEARCH_NAMES))
    _check_outputs(flags, scenario)
    orders = orders_of(flags)
    current = plan_of(flags["current"], orders, scenario, flags) if flags["current"] else None
    return Request(
        orders,
        scenario,
        options,
        current,
        flags["max_moves"],
        flags.get("holdout"),
        flags["max_repacks"],
        flags["missing"],
        prove=flags.get("prove", False),
    )


def optimize(flags: Flags) -> None:
    request = _request(flags).recommending() if flags["recommend"] else _request(flags)
    for sku in flags["why"]:
        request.good(sku)
    try:
        with watching() as watch:
            result = run_request(request, watch, not flags["no_cache"])
    except Cancelled:
        raise click.Abort from None
    _report(result, flags)


def evaluate(flags: Flags) -> None:
    scenario = scenario_of(flags)
    _check_outputs(flags, scenario)
    orders = orders_of(flags)
    plan = plan_of(flags["plan"], orders, scenario, flags)
    with watching() as watch:
        result = time_plan(Request(orders, scenario, missing=flags["missing"]), plan, watch)
    _report(result, flags)


def _report(result: Result, flags: Flags) -> None:
    notify(result.notices)
    why = [result.why(sku) for sku in flags["why"]]
    if flags["out"]:
        write_output(flags["out"], plan_workbook(result))
    for name in filter(flags.get, wms.TABLES):
        table = wms.TABLES[name](result)
        write_output(flags[name], wms.as_csv(table, flags["exact_codes"]))
        if not flags["exact_codes"] and (notice := wms.apostrophe_notice(table)):
            notify([f"{flags[name]}: {notice}"])
    if flags["save"] is not None:
        SavedRuns().save(flags["save"], result)
    if flags["as_json"]:
        notify(filter(None, [verdict.picking_sentence(result)]))
        print_json(result.figures() | ({"why": why} if why else {}))
        return
    basis = f"{words.period(result)} {words.controller_in_words(result.request.scenario)}"
    click.echo("\n\n".join([verdict.headline(result), *verdict.sentences(result).values(), basis, ""]), nl=False)
    print_lines(words.figure_lines(result))
    for reason in (holding for good in why for holding in good["holdings"]):
        held = "" if reason["quantity"] is None else f"Turn {reason['turn']}, quantity {units(reason['quantity'])}: "
        click.echo(f"\n{held}{words.why_sentence(reason, result.request.scenario)}")
        for mate in reason["mates"]:
            click.echo(f"  {mate['sku']} {mate['name']}: {words.counted(mate['shared'], 'batch', 'batches')} shared")


def sweep(flags: Flags) -> None:
    vary = pairs(flags["vary"], "--vary", "ngmax=1..8")
    typed = {name.replace("-", "_"): name for name, _ in vary}
    if len(typed) < len(vary):
        raise InputError("--vary names a setting twice. Give all its values at once, like --vary window=15,30,60.")
    values = {name: parse_values(text) for name, text in vary}
    aims = _aims(flags)
    grid = Grid(_request(flags | stand_ins(typed)), values, flags["repeats"], _standing(flags))
    with watching() as watch:
        rows = Sweep(grid, watch, None if flags["no_cache"] else Cache(), lambda _: None).run(flags["scheduler"])
    if not rows:
        raise click.Abort
    notify(dict.fromkeys(notice for row in rows if row.result for notice in row.result.notices))
    if len(rows) < len(grid.scenarios):
        notify([f"Stopped after {len(rows)} of {len(grid.scenarios)} scenarios. The same command computes the rest."])
    if flags["out"]:
        write_output(flags["out"], study_workbook(rows, aims))
    advice = recommend(rows, aims)
    sentences = [advice.sentence, *advice.remarks, advice.rule]
    if flags["as_json"]:
        notify(sentences)
        print_json([{typed.get(name, name): value for name, value in row.figures().items()} for row in rows])
    else:
        click.echo(in_words(sweep_table(rows)).to_string(index=False) + "\n\n" + "\n".join(sentences))


def _standing(flags: Flags) -> Scenario | None:
    """None where the settings make a site only with the varied values."""
    try:
        return scenario_of(flags)
    except InputError:
        return None


def _aims(flags: Flags) -> Aims:
    goal = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*%?\s*:\s*(\d+(?:\.\d+)?)\s*", flags["goal"])
    if not goal:
        raise InputError(f"--goal {flags['goal']} cannot be read. Write 95:90 for 95% of lines within 90 minutes.")
    return Aims(flags["threshold"], float(goal[1]), float(goal[2]))
