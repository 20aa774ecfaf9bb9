"""Drives a headless Chromium with a real pointer, through pipes and its DevTools protocol."""

import json
import os
import shutil
import subprocess
from contextlib import contextmanager

import pytest

from tests.helpers.requirements import unavailable

FLAGS = [
    "--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--remote-debugging-pipe",
]  # fmt: skip
# Chromium reads its commands from file descriptor 3, and answers on 4.
WITH_PIPES = 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1'


class Browser:
    """One tab. `requests` has the address of all that its page asked for."""

    def __init__(self, process):
        self.process = process
        self.unread = b""
        self.n_sent = 0
        self.session = {}
        self.requests = []
        tab = self.send("Target.createTarget", url="about:blank")
        attached = self.send("Target.attachToTarget", flatten=True, **tab)
        self.session = {"sessionId": attached["sessionId"]}
        self.send("Page.enable")
        self.send("Network.enable")
        self.send("Emulation.setFocusEmulationEnabled", enabled=True)

    def receive(self):
        while b"\0" not in self.unread:
            chunk = self.process.stdout.read1()
            assert chunk, "the browser has quit"
            self.unread += chunk
        text, _, self.unread = self.unread.partition(b"\0")
        message = json.loads(text)
        if message.get("method") == "Network.requestWillBeSent":
            self.requests.append(message["params"]["request"]["url"])
        return message

    def send(self, method, **params):
        self.n_sent += 1
        command = {"id": self.n_sent, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(command).encode() + b"\0")
        self.process.stdin.flush()
        while True:
            message = self.receive()
            if message.get("id") == self.n_sent:
                assert "error" not in message, message
                return message["result"]

    def evaluate(self, code):
        reply = self.send(
            "Runtime.evaluate", expression=code, returnByValue=True, awaitPromise=True
        )
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def open(self, path, width=1280):
        size = {"width": width, "height": 1200, "deviceScaleFactor": 1, "mobile": False}
        self.send("Emulation.setDeviceMetricsOverride", **size)
        self.requests = []
        self.send("Page.navigate", url=path.as_uri())
        while self.evaluate("document.readyState") != "complete":
            pass

    def point_at(self, place):
        self.send("Input.dispatchMouseEvent", type="mouseMoved", x=place.real, y=place.imag)

    def tap(self, place):
        touches = [{"x": place.real, "y": place.imag}]
        self.send("Input.dispatchTouchEvent", type="touchStart", touchPoints=touches)
        self.send("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])

    def press_tab(self):
        for kind in ("keyDown", "keyUp"):
            self.send("Input.dispatchKeyEvent", type=kind, key="Tab", windowsVirtualKeyCode=9)


@contextmanager
def start_browser(profile):
    if os.name != "posix":
        pytest.skip("the pipes need a POSIX shell")
    program = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    if not program:
        unavailable("needs chromium")
    flags = [*FLAGS, f"--user-data-dir={profile}"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    command = ["sh", "-c", WITH_PIPES, "sh", program, *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            yield Browser(process)
        finally:
            process.stdin.close()  # at which Chromium quits
            try:
                process.wait(timeout=20)
            except subprocess.TimeoutExpired:
                process.kill()
