"""The planner's site, kept between visits."""

import json
from pathlib import Path
from typing import NamedTuple

from sbsrs.errors import InputError
from sbsrs.files.site_file import parse_site, write_site
from sbsrs.files.store.home import home, write_whole
from sbsrs.model.scenario import Scenario

KEPT_SITE_FORMAT = 1


class KeptSite(NamedTuple):
    """`doubts` say where its bin code is a guess that the planner has yet to confirm.

    With `hour_follows`, its `site_hour` is still its number of stations or aisles, and changes with that.
    """

    scenario: Scenario
    doubts: tuple[str, ...] = ()
    hour_follows: bool = False


def _path() -> Path:
    return home() / "site.json"


def recall_site() -> KeptSite | None:
    try:
        data = json.loads(_path().read_bytes())
        if data["format"] == KEPT_SITE_FORMAT:
            settings, rules, bins = parse_site(data["site"].encode(), _path().name)
            scenario = Scenario(rules=rules, bins=bins).changed(settings)
            return KeptSite(scenario, tuple(map(str, data["doubts"])), data.get("hour_follows") is True)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass
    raise InputError(
        "The site kept from an earlier visit is damaged, or from a newer version of sbsrs, so these are the default "
        "settings. Load your site file, or enter the site again."
    )


def keep_site(site: KeptSite) -> None:
    """A kept site that cannot be read is set aside, not overwritten."""
    data = {
        "format": KEPT_SITE_FORMAT,
        "site": write_site(site.scenario),
        "doubts": site.doubts,
        "hour_follows": site.hour_follows,
    }
    try:
        home().mkdir(parents=True, exist_ok=True)
        try:
            recall_site()
        except InputError:
            _path().replace(_path().with_suffix(".unreadable.json"))
        write_whole(_path(), json.dumps(data).encode())
    except OSError as error:
        raise InputError(
            f"The site cannot be kept for your next visit: {error.strerror}. Save the site file instead, or set "
            "SBSRS_HOME to a folder that can be written."
        ) from None
