import os
import shutil

import pytest

from tests.browser.driver import CHROMIUM_FLAGS, PATIENCE, Visitor, serving
from tests.support import need

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")


@pytest.fixture(scope="session")
def browser():
    playwright = need("playwright.sync_api")
    playwright.expect.set_options(timeout=PATIENCE * 1000)
    path = os.environ.get("SBSRS_CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
    with playwright.sync_playwright() as driver:
        try:
            launched = driver.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        except playwright.Error:
            if os.environ.get("CI"):
                raise
            pytest.skip(
                "The browser tests need Chromium. Install it (apt install chromium, or python -m playwright install "
                "chromium), or give the path of Chrome or Edge in SBSRS_CHROMIUM."
            )
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def server_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("server")


@pytest.fixture(scope="session")
def server(browser, server_folder):
    with serving(server_folder) as address:
        yield address


@pytest.fixture
def visit(browser, server, server_folder):
    (server_folder / "home" / "site.json").unlink(missing_ok=True)
    visitors = []

    def open_page(path="", address=server):
        visitors.append(Visitor(browser, f"{address}/{path}"))
        return visitors[-1]

    yield open_page
    for visitor in visitors:
        visitor.page.context.close()
