"""Headless Chromium, driven by the DevTools protocol over a pair of pipes."""

import base64
import contextlib
import io
import json
import os
import shutil
import subprocess

import numpy as np
from PIL import Image
from screen import running, wait_for

FLAGS = ["--headless", "--remote-debugging-pipe", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--disable-dev-shm-usage", "--no-proxy-server",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
SOFTWARE_WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
MODIFIERS = {"Alt": 1, "Control": 2, "Meta": 4, "Shift": 8}
BUTTONS = {"none": 0, "left": 1, "right": 2, "middle": 4}
KEY_CODES = {"Backspace": 8, "Tab": 9, "Enter": 13, "Escape": 27, " ": 32, "PageUp": 33,
             "PageDown": 34, "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38,
             "ArrowRight": 39, "ArrowDown": 40, "Insert": 45, "Delete": 46}


class ScriptError(Exception):
    """What a page's script threw."""


def decode_png(data, mode="RGBA"):
    """The pixels of a PNG in base64, or in a data URL."""
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(data.split(",")[-1]))).convert(mode))


def describe(details):
    return details.get("exception", {}).get("description", details["text"])


class Browser:
    """The connection. It hands each event to the page that it is about."""

    def __init__(self, process):
        self.process, self.unread, self.number, self.pages = process, bytearray(), 0, {}

    def receive(self):
        searched = 0
        while (end := self.unread.find(0, searched)) < 0:
            searched = len(self.unread)
            more = self.process.stdout.read1()
            assert more, "Chromium has ended"
            self.unread += more
        message = json.loads(self.unread[:end])
        del self.unread[:end + 1]
        if "method" in message and message.get("sessionId") in self.pages:
            self.pages[message["sessionId"]].note(message["method"], message["params"])
        return message

    def call(self, method, session=None, **params):
        self.number += 1
        request = {"id": self.number, "method": method, "params": params}
        if session:
            request["sessionId"] = session
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        self.process.stdin.flush()
        while (reply := self.receive()).get("id") != self.number:
            pass
        assert "error" not in reply, reply
        return reply["result"]


class Page:
    """One tab. `errors` has what its scripts threw or logged, and `requests` what it fetched."""

    def __init__(self, browser):
        self.browser, self.errors, self.requests, self.loads = browser, [], [], 0
        self.target = browser.call("Target.createTarget", url="about:blank")
        self.session = browser.call("Target.attachToTarget", flatten=True,
                                    **self.target)["sessionId"]
        browser.pages[self.session] = self
        for domain in "Page", "Runtime", "Network":
            self.call(f"{domain}.enable")
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)

    def note(self, event, params):
        if event == "Runtime.exceptionThrown":
            self.errors.append(describe(params["exceptionDetails"]))
        elif event == "Runtime.consoleAPICalled" and params["type"] == "error":
            self.errors.append(" ".join(str(part.get("value", part.get("description")))
                                        for part in params["args"]))
        elif event == "Network.requestWillBeSent":
            if not params["request"]["url"].startswith(("data:", "blob:")):
                self.requests.append(params["request"]["url"])
        elif event == "Page.loadEventFired":
            self.loads += 1

    def call(self, method, **params):
        return self.browser.call(method, self.session, **params)

    def close(self):
        self.browser.call("Target.closeTarget", **self.target)
        del self.browser.pages[self.session]

    def resize(self, width, height, scale=1, phone=False):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height,
                  deviceScaleFactor=scale, mobile=phone)
        self.call("Emulation.setTouchEmulationEnabled", enabled=phone, maxTouchPoints=5)

    def before_load(self, script):
        """Runs a script ahead of the page's own, at each load from now on."""
        self.call("Page.addScriptToEvaluateOnNewDocument", source=script)

    def open(self, address, wait=True):
        """Goes to a URL or a Path, and by default waits for its load event."""
        self.call("Runtime.evaluate", expression="0")  # Earlier events arrive ahead of the reply.
        loads = self.loads
        reply = self.call("Page.navigate",
                          url=address if isinstance(address, str) else address.as_uri())
        assert "errorText" not in reply, reply
        # There is no loader where only the fragment changes.
        while wait and "loaderId" in reply and self.loads == loads:
            self.browser.receive()

    def evaluate(self, script):
        """The value of a script's last statement, as JSON has it. Promises need `await`."""
        reply = self.call("Runtime.evaluate", expression=script, returnByValue=True, replMode=True,
                          awaitPromise=True)
        if "exceptionDetails" in reply:
            raise ScriptError(describe(reply["exceptionDetails"]))
        return reply["result"].get("value")

    def wait_for(self, script):
        return wait_for(lambda: self.evaluate(script), script)

    def picture(self):
        return decode_png(self.call("Page.captureScreenshot")["data"], "RGB")

    def wait_until(self, condition, what):
        """Waits for a screenshot that meets a condition, and returns it."""
        return wait_for(lambda: now if condition(now := self.picture()) else None, what)

    def box(self, element):
        """Scrolls to the element that a script gives. Returns its left, top, width and height."""
        return self.evaluate(f"""(element => {{
            element.scrollIntoView({{block: "nearest"}});
            const box = element.getBoundingClientRect();
            return [box.x, box.y, box.width, box.height]; }})({element})""")

    def point(self, element, across=0.5, down=0.5):
        left, top, width, height = self.box(element)
        return left + across * width, top + down * height

    def mouse(self, kind, point, button="none", hold=(), **more):
        pressed = 0 if kind == "mouseReleased" else BUTTONS[button]
        self.call("Input.dispatchMouseEvent", type=kind, x=point[0], y=point[1], button=button,
                  buttons=pressed, modifiers=sum(MODIFIERS[name] for name in hold),
                  **{"clickCount": 1, **more})

    def drag(self, start, end, button="left", hold=(), steps=4, release=True):
        self.mouse("mouseMoved", start)
        self.mouse("mousePressed", start, button, hold)
        for point in np.linspace(start, end, steps + 1)[1:]:
            self.mouse("mouseMoved", point, button, hold)
        if release:
            self.mouse("mouseReleased", end, button, hold)

    def click(self, point, button="left"):
        self.drag(point, point, button, steps=0)

    def wheel(self, point, down, hold=()):
        self.mouse("mouseWheel", point, hold=hold, deltaX=0, deltaY=down)

    def touch(self, starts, ends, steps=4):
        """Moves a finger from each of the starts to its end. With no steps it is a tap."""
        for step, points in enumerate(np.linspace(starts, ends, steps + 1)):
            fingers = [{"x": x, "y": y, "id": number} for number, (x, y) in enumerate(points)]
            self.call("Input.dispatchTouchEvent", type="touchMove" if step else "touchStart",
                      touchPoints=fingers)
        self.call("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])

    def key(self, name, hold=()):
        """Presses a key, named as in KeyboardEvent.key."""
        code = KEY_CODES.get(name, ord(name.upper()) if len(name) == 1 and name.isalnum() else 0)
        text = "" if "Control" in hold else {"Enter": "\r"}.get(name, name * (len(name) == 1))
        for kind in "keyDown" if text else "rawKeyDown", "keyUp":
            self.call("Input.dispatchKeyEvent", type=kind, key=name, windowsVirtualKeyCode=code,
                      text=text, modifiers=sum(MODIFIERS[held] for held in hold))


@contextlib.contextmanager
def launched(profile, *flags):
    """Runs Chromium with an empty folder as its profile, and gives the Browser."""
    flags = [*FLAGS, f"--user-data-dir={profile}", *flags]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium will not start as root with it.
    env = {name: value for name, value in os.environ.items() if name != "G_DEBUG"}
    program = shutil.which("chromium")
    assert program, "There is no chromium on the PATH"
    # It takes its orders on descriptor 3 and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 1>&2', "sh", program, *flags]
    with running(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=env) as process:
        yield Browser(process)
