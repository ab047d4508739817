"""A headless Chromium that reaches only loopback, driven by the WebDriver protocol."""

import base64
import http.client
import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
BLANK_START = {"session.restore_on_startup": 4, "session.startup_urls": ["about:blank"]}
PATIENCE_SECONDS = 60
TAB, ENTER, CONTROL, ESCAPE = "\ue004", "\ue007", "\ue009", "\ue00c"


class BrowserError(Exception):
    pass


class Browser:
    def __init__(self, driver: http.client.HTTPConnection, chromium: str, folder: Path) -> None:
        self.driver = driver
        self.downloads = folder / "downloads"
        self.session = "/session"
        # Chromium refuses to start as root with its sandbox.
        flags = [*FLAGS, f"--user-data-dir={folder / 'profile'}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
        capabilities = {
            "goog:chromeOptions": {"binary": chromium, "args": flags, "prefs": BLANK_START, "perfLoggingPrefs": {"enablePage": False}},
            "goog:loggingPrefs": {"browser": "ALL", "performance": "ALL"},
            "timeouts": {"script": PATIENCE_SECONDS * 1000},
        }
        self.session += "/" + self.command("", capabilities={"alwaysMatch": capabilities})["sessionId"]
        self.devtools("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.downloads))

    def command(self, path: str, method: str = "POST", **fields: Any) -> Any:
        self.driver.request(method, self.session + path, json.dumps(fields).encode() if method == "POST" else None)
        reply = self.driver.getresponse()
        value = json.load(reply)["value"]
        if reply.status != 200:
            raise BrowserError(f"{path} {fields}: {value['message']}")
        return value

    def devtools(self, name: str, **parameters: Any) -> Any:
        return self.command("/goog/cdp/execute", cmd=name, params=parameters)

    def open(self, url: str) -> None:
        self.command("/url", url=url)

    def evaluate(self, expression: str, *arguments: Any) -> Any:
        """The value of JavaScript, in which the further arguments are `arguments`. A promise is awaited."""
        return self.command("/execute/sync", script=f"return {expression}", args=arguments)

    def wait_for(self, condition: str, *arguments: Any) -> Any:
        poll = f"const check = () => {{ const value = {condition}; value ? resolve(value) : setTimeout(check, 2); }}; check();"
        return self.evaluate(f"new Promise(resolve => {{ {poll} }})", *arguments)

    def texts(self, selector: str) -> list[str]:
        return self.evaluate("[...document.querySelectorAll(arguments[0])].map(node => node.textContent)", selector)

    def click(self, selector: str, text: str | None = None) -> None:
        """Clicks the first element that matches and, if a text is given, has it."""
        find = "[...document.querySelectorAll(arguments[0])].find(node => [null, node.textContent].includes(arguments[1]))"
        element = self.evaluate(find, selector, text)
        if element is None:
            raise BrowserError(f"no {selector} has the text {text!r}")
        (identifier,) = element.values()
        self.command(f"/element/{identifier}/click")

    def press(self, *chords: str) -> None:
        """Presses each chord's keys together, where the focus is."""
        actions = [{"type": kind, "value": key} for chord in chords for kind, keys in (("keyDown", chord), ("keyUp", chord[::-1])) for key in keys]
        self.command("/actions", actions=[{"type": "key", "id": "keyboard", "actions": actions}])

    def emulate(self, width: int, height: int, scheme: str = "light") -> None:
        self.devtools("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)
        self.devtools("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])

    def screenshot(self) -> bytes:
        return base64.b64decode(self.command("/screenshot", "GET"))

    def take_download(self, name: str) -> bytes:
        path, deadline = self.downloads / name, time.monotonic() + PATIENCE_SECONDS
        # The name is reserved by an empty file, which the finished download replaces.
        while not (path.exists() and path.stat().st_size):
            if time.monotonic() > deadline:
                raise BrowserError(f"{name} was not downloaded")
            time.sleep(0.005)
        content = path.read_bytes()
        path.unlink()
        return content

    def take_console(self) -> list[dict[str, Any]]:
        """The console's entries since the last call. Uncaught errors and violations of a security policy are among them."""
        return self.command("/se/log", type="browser")

    def take_requests(self) -> list[dict[str, Any]]:
        """The requests since the last call, each with `url`, `headers` and perhaps `postData`."""
        events = (json.loads(entry["message"])["message"] for entry in self.command("/se/log", type="performance"))
        return [event["params"]["request"] for event in events if event["method"] == "Network.requestWillBeSent"]


def installed(program: str) -> str:
    path = shutil.which(program)
    if path is None:
        raise BrowserError(f"{program} is not on PATH; Debian has it in chromium or chromium-driver")
    return path


def port_of(driver: subprocess.Popen[str]) -> int:
    for line in driver.stdout or ():
        if started := re.search(r"started successfully on port (\d+)", line):
            return int(started[1])
    raise BrowserError("chromedriver ended before it listened")


@contextmanager
def browsing() -> Iterator[Browser]:
    chromium, command = installed("chromium"), [installed("chromedriver"), "--port=0"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        # Chromium writes outside its profile too.
        variables = os.environ | {"TMPDIR": folder, "XDG_CONFIG_HOME": folder, "XDG_CACHE_HOME": folder}
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, env=variables, start_new_session=True) as driver:
            try:
                with closing(http.client.HTTPConnection("127.0.0.1", port_of(driver), timeout=2 * PATIENCE_SECONDS)) as connection:
                    yield Browser(connection, chromium, Path(folder))
            finally:
                # Chromium is in the driver's process group.
                os.killpg(driver.pid, signal.SIGKILL)
