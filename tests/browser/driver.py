"""Starting the app, and using it as a visitor does."""

import contextlib
import os
import re
import socket
import subprocess
import sys
import time

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.support import ROOT

PATIENCE = 90  # seconds

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextlib.contextmanager
def serving(folder):
    """Run the app, and fail if it logs a traceback. SBSRS_COMMAND names an installed sbsrs to use instead."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    installed = os.environ.get("SBSRS_COMMAND")
    command = [installed] if installed else [sys.executable, "-m", "sbsrs"]
    env = os.environ | {"SBSRS_HOME": str(folder / "home")}
    with (folder / "log").open("w") as log:
        flags = ["app", "--port", str(port), "--no-browser"]
        process = subprocess.Popen(
            [*command, *flags], cwd=folder if installed else ROOT, env=env, stdout=log, stderr=log
        )
    try:
        while process.poll() is None:
            with socket.socket() as probe:
                if not probe.connect_ex(("127.0.0.1", port)):
                    break
            time.sleep(0.05)
        assert process.poll() is None, (folder / "log").read_text()
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()
    assert "Traceback" not in (folder / "log").read_text(), (folder / "log").read_text()


class Visitor:
    def __init__(self, browser, address):
        self.page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
        self.page.set_default_timeout(PATIENCE * 1000)
        self._awaited = []
        self.page.on("websocket", self._listen)
        self.page.goto(address)
        self.page.locator(".st-key-menu").wait_for()
        self.settle()

    def _listen(self, connection):
        """The page looks idle until a busy server begins to answer, so its messages are followed too."""

        def sent(frame):
            message = BackMsg.FromString(frame)
            if message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun:
                self._awaited = ["new_session", "script_finished"]

        def received(frame):
            message = ForwardMsg.FromString(frame)
            if message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return
            if self._awaited[:1] == [message.WhichOneof("type")]:
                del self._awaited[0]

        connection.on("framesent", sent)
        connection.on("framereceived", received)

    def settle(self):
        """Wait until the server has answered, the page has been drawn again, and it stays so."""
        give_up, quiet = time.monotonic() + PATIENCE, 0
        while quiet < 2:
            assert time.monotonic() < give_up, f"The server does not answer. The page shows: {self.text()}"
            self.page.wait_for_timeout(150)
            self.page.locator("[data-test-script-state=notRunning]").wait_for()
            quiet = 0 if self._awaited else quiet + 1

    def text(self):
        return " ".join(self.page.inner_text("body").split())

    def sees(self, text):
        found = self.page.get_by_text(text).first
        try:
            found.wait_for()
        except Exception as error:
            error.add_note(f"The page shows: {self.text()}")
            raise
        return found.inner_text()

    def sees_chart(self, title):
        self.page.locator("[data-testid=stVegaLiteChart] svg text", has_text=title).first.wait_for()

    def go(self, name):
        self.page.locator(".st-key-menu").get_by_role("link", name=name).click()
        self.page.wait_for_function("name => document.title.startsWith(name)", arg=name)
        self.settle()

    def press(self, name):
        named = self.page.get_by_role("button", name=re.compile(f"(^| ){re.escape(name)}$"))
        named.and_(self.page.locator("[data-testid^=stBaseButton]")).last.click()  # a dropdown's arrow is named Open
        self.settle()

    def click(self, text):
        self.page.get_by_text(text, exact=True).last.click()
        self.settle()

    def box(self, label):
        return self.page.locator(f'input[aria-label^="{label}"]').first

    def type(self, label, value):
        box = self.box(label)
        box.fill(str(value))
        box.press("Enter")
        self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label)
        box.scroll_into_view_if_needed()
        self.settle()  # scrolling closes an open list
        box.click()
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        self.settle()

    def upload(self, path, place=0):
        self.page.locator("input[type=file]").nth(place).set_input_files(path)
        self.settle()

    def download(self, name, path):
        with self.page.expect_download() as started:
            self.press(name)
        started.value.save_as(path)
        return path

    def load(self, path):
        """From the Orders page to Optimize, with these orders and a quick search."""
        self.upload(path)
        self.sees(f"{path.name}: ")
        self.go("Optimize")
        self.click("Quick")
