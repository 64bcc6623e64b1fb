"""The commands and their help. Each imports its work only when it runs, which keeps the others quick to start."""

import atexit
import gc
import sys
from typing import Any

import click

from sbsrs.cli import flags
from sbsrs.cli.terminal import notify, use_utf8
from sbsrs.errors import InputError

_why = click.option("--why", multiple=True, metavar="SKU", help="Show a good's tote-mates and the trips they save.")
_save = click.option("--save", metavar="NAME", help="Keep the result as a saved run, for the app's Runs page.")
_scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run the scenarios of a sweep on this Dask cluster.")


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except EOFError as error:  # click takes it for the end of typed input, and would say only "Aborted!"
            raise RuntimeError(f"A file or stream ended too early: {error}") from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
def commands() -> None:
    """Slot a shuttle-based storage system from an order history."""


@commands.command()
@click.option("--port", type=click.IntRange(1, 65535), help="[default: the first free one from 8501]")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on. The app has no login.")
@click.option(
    "--allow-host",
    multiple=True,
    metavar="NAME",
    envvar="SBSRS_ALLOWED_HOSTS",
    help="A further name that the app answers to, such as a proxy's. It can be given again.",
)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@_scheduler
def app(port: int | None, host: str, allow_host: tuple[str, ...], no_browser: bool, scheduler: str | None) -> None:
    """Open the app in a browser."""
    from sbsrs.cli.serving import serve

    serve(port, host, not no_browser, scheduler, allow_host)


@commands.command()
@flags.reading
@click.option("--current", metavar="PLAN", help="Today's rack, as a list of stock by bin or an earlier export.")
@flags.settings
@click.option("--lines", is_flag=True, help="Print the accepted lines as CSV.")
@click.option("--list-goods", is_flag=True, help="Print the goods as CSV.")
@click.option("--list-stock", is_flag=True, help="Print the holdings of --current as CSV.")
@click.option("--skipped", metavar="FILE.xlsx", help="Write the skipped rows, with their reasons.")
@flags.as_json
def inspect(**given: Any) -> None:
    """Show how order files and a stock list are read."""
    from sbsrs.cli import inspecting

    inspecting.inspect(given)


@commands.command()
@flags.reading
@flags.settings
@flags.search
@click.option("--prove", is_flag=True, help="Test the method on the latest days, then plan from all of them.")
@click.option("--recommend", is_flag=True, help="With --current: the proved plan that leaves most time after its work.")
@click.option("--moves", metavar="FILE.csv", help="With --current: write the move list, for a WMS's import.")
@flags.for_wms
@_why
@_save
@flags.output
def optimize(**given: Any) -> None:
    """Search for a plan."""
    from sbsrs.cli import planning

    planning.optimize(given)


@commands.command()
@flags.reading
@click.option("--plan", required=True, metavar="PLAN", help="An exported workbook, or a table with its Plan columns.")
@flags.settings
@flags.for_wms
@_why
@_save
@flags.output
def evaluate(**given: Any) -> None:
    """Time a given plan."""
    from sbsrs.cli import planning

    planning.evaluate(given)


@commands.command()
@flags.reading
@click.option("--vary", multiple=True, required=True, metavar="NAME=VALUES", help="Like ngmax=1..8 or window=15,30,60.")
@flags.settings
@flags.search
@click.option("--repeats", default=1, show_default=True, help="Runs a scenario, with rising seeds.")
@click.option("--threshold", default=2.0, show_default=True, help="The percent that a step up must gain.")
@click.option("--goal", default="95:90", show_default=True, help="This percent of lines within these minutes.")
@_scheduler
@flags.output
def sweep(**given: Any) -> None:
    """Compare settings, and recommend one."""
    from sbsrs.cli import planning

    planning.sweep(given)


def main(arguments: list[str] | None = None) -> None:
    use_utf8()
    gc.set_threshold(50_000)  # numba's many objects make collecting slow, while loading and again at the end
    atexit.register(gc.freeze)
    try:
        commands(arguments, prog_name="sbsrs", windows_expand_args=False)  # --exclude "A*" names no files
    except InputError as error:
        notify([f"Error: {error}"])
        sys.exit(2)
    except MemoryError:
        notify(["Error: This computer ran out of memory. Use a shorter period (--from) or fewer goods (--top)."])
        sys.exit(2)
