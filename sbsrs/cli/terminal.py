"""Printing. Results go to standard output, and progress and notices to standard error."""

import json
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import click


def notify(notices: Iterable[str]) -> None:
    for notice in notices:
        click.echo(notice, err=True)


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, indent=2, allow_nan=False))


def print_lines(lines: Mapping[str, Any]) -> None:
    width = max(map(len, lines))
    for label, value in lines.items():
        click.echo(f"{label:<{width}}  {value}")


def use_utf8() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
