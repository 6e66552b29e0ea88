"""Headless Chromium for the tests of pages, driven over its DevTools pipe.

    from tests.browser import browser  # noqa: F401 (a fixture; it skips where there is no Chromium)

    browser.open(folder / "report.html")
    browser.choose("region", "India")
    browser.figures("mix")["Coal"]

A script error or a request to the network fails the call that caused it.
"""

import base64
import json
import math
import os
import select
import shutil
import subprocess
from pathlib import Path

import pytest

_TIMEOUT_S = 120
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage --remote-debugging-pipe"
)


def find_chromium():
    """The browser named by GCAMLITE_CHROMIUM, or the first on the PATH."""
    names = [os.environ.get("GCAMLITE_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, filter(None, names))), None)


class Browser:
    def __init__(self, profile):
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        command = [find_chromium(), *_FLAGS.split(), *as_root, f"--user-data-dir={profile}", "about:blank"]
        # Chromium reads commands on descriptor 3 and answers on 4.
        self._process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        )
        self._unread, self._calls, self._session, self._faults, self._loaded = b"", 0, {}, [], False
        target = self._call("Target.createTarget", url="about:blank")
        self._session = self._call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self._call(f"{domain}.enable")

    def open(self, path, width=1280):
        self._call(
            "Emulation.setDeviceMetricsOverride", width=width, height=900, deviceScaleFactor=1, mobile=False
        )
        self._call("Emulation.setScrollbarsHidden", hidden=True)
        self._loaded = False
        self._call("Page.navigate", url=Path(path).resolve().as_uri())
        while not self._loaded:
            self._receive()
        self.evaluate("0")

    def evaluate(self, expression):
        """The value of a JavaScript expression."""
        answer = self._call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        faults, self._faults = self._faults, []
        assert "exceptionDetails" not in answer, answer["exceptionDetails"]
        assert not faults, faults
        return answer["result"].get("value")

    def choose(self, element_id, value):
        """Pick a select's option by its text, or move a slider to a value, as a user would."""
        self.evaluate(f"""{{
            const control = byId({json.dumps(element_id)}), value = {json.dumps(str(value))};
            if (!control.options) control.value = value;
            else control.selectedIndex = [...control.options].findIndex((one) => one.textContent === value);
            if (control.selectedIndex === -1) throw new Error(`no option ${{value}}`);
            for (const name of ["input", "change"])
                control.dispatchEvent(new Event(name, {{ bubbles: true }}));
        }}""")

    def text(self, selector):
        return self.evaluate(f"document.querySelector({json.dumps(selector)}).textContent")

    def figures(self, element_id):
        """The rows of a table, or of the tables under a chart, by label. A dash is NaN."""
        rows = self.evaluate(f"""[...byId({json.dumps(element_id)}).querySelectorAll("tbody tr")].map(
            (row) => [...row.cells].map((cell) => (cell.title ? +cell.title : cell.textContent)))""")
        return {label: [math.nan if cell == "–" else cell for cell in cells] for label, *cells in rows}

    def drawn(self, element_id):
        """For each series of a chart, the colour and the size in pixels of what is on the screen."""
        return self.evaluate(f"""Object.fromEntries(
            [...byId({json.dumps(element_id)}).querySelectorAll(".series")].map((group) => {{
                const {{ width, height }} = group.getBBox(), mark = group.firstChild;
                const colour = mark.getAttribute(mark.tagName === "path" ? "stroke" : "fill");
                return [group.dataset.name, {{ width, height, colour }}];
            }}))""")

    def screenshot(self, path):
        """Save the whole page as a PNG."""
        size = self._call("Page.getLayoutMetrics")["cssContentSize"]
        shot = self._call("Page.captureScreenshot", captureBeyondViewport=True, clip=size | {"scale": 1})
        Path(path).write_bytes(base64.b64decode(shot["data"]))

    def close(self):
        self._process.stdin.close()  # Chromium quits when its pipe closes
        try:
            self._process.wait(20)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._process.stdout.close()

    def _call(self, method, **parameters):
        self._calls += 1
        message = {"id": self._calls, "method": method, "params": parameters, **self._session}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        while (answer := self._receive()).get("id") != self._calls:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], _TIMEOUT_S)[0], "Chromium does not answer"
            chunk = self._process.stdout.read(1 << 20)
            assert chunk, "Chromium has quit"
            self._unread += chunk
        text, _, self._unread = self._unread.partition(b"\0")
        message = json.loads(text)
        event, about = message.get("method"), message.get("params", {})
        self._loaded |= event == "Page.loadEventFired"
        if (
            event == "Runtime.exceptionThrown"
            or (event == "Log.entryAdded" and about["entry"]["level"] == "error")
            or (
                event == "Network.requestWillBeSent" and about["request"]["url"][:5] not in ("file:", "data:")
            )
        ):
            self._faults.append(about)
        return message


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    if os.name != "posix" or not find_chromium():
        pytest.skip("Chromium is not on the PATH, or this system has no pipes to drive it")
    chromium = Browser(tmp_path_factory.mktemp("chromium"))
    yield chromium
    chromium.close()
