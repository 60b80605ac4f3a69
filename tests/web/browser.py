"""Headless Chromium, and the playground as a user meets it."""
import base64
import io
import json
import os
import re
import shutil
import time

import numpy as np
from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

PATIENCE = 20  # seconds
DESKTOP = {"width": 1100, "height": 640, "deviceScaleFactor": 1, "mobile": False}
PHONE = {"width": 360, "height": 740, "deviceScaleFactor": 2, "mobile": True}


def start_chromium(graphics=("--disable-gpu",)):
    programs = [shutil.which(name) for name in ("chromium", "chromedriver")]
    assert all(programs), "install chromium and chromium-driver"
    options = webdriver.ChromeOptions()
    options.binary_location = programs[0]
    flags = ["--headless", *graphics, "--disable-quic", "--no-first-run", "--disable-sync",
             "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
             "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    for flag in flags + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    options.ignore_local_proxy_environment_variables()
    return webdriver.Chrome(service=Service(programs[1]), options=options)


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "the page did not get there in time"
        time.sleep(0.02)
    return value


def pixels_of(png):
    return np.array(Image.open(io.BytesIO(png)).convert("RGBA"))


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.expected_statuses = set()  # Chromium logs every refused call as an error
        self.reusable = False

    def command(self, name, **parameters):
        return self.driver.execute_cdp_cmd(name, parameters)

    def open(self, url, screen=DESKTOP, scheme="light"):
        self.reusable = False
        self.driver.get("about:blank")
        self.command("Page.bringToFront")
        self.command("Emulation.setDeviceMetricsOverride", **screen)
        self.command("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])
        self.command("Browser.grantPermissions", permissions=["clipboardReadWrite", "clipboardSanitizedWrite"])
        self.driver.get(url)
        return self

    def console(self):
        expected = [f"the server responded with a status of {status}" for status in self.expected_statuses]
        return [entry["message"] for entry in self.driver.get_log("browser")
                if not any(text in entry["message"] for text in expected)]

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def __getitem__(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def has(self, selector):
        return self.run("return document.querySelector(arguments[0]) !== null", selector)

    def text(self, selector):
        return self.run("return document.querySelector(arguments[0])?.textContent ?? ''", selector)

    def facts(self, selector):
        """The numbers in a list of facts, by name."""
        pairs = self.run("return [...document.querySelectorAll(arguments[0] + ' dt')]"
                         ".map(name => [name.textContent, name.nextSibling.textContent])", selector)
        return {name: [float(number) for number in re.findall(r"-?[\d.]+", value)] for name, value in pairs}

    def settle(self, selector="#pixels > *"):
        """Waits for that element, and for the page's calls to end."""
        until(lambda: self.has(selector) and not self.has("[aria-busy]"))
        return self

    def box(self, selector):
        return self.run("const found = document.querySelector(arguments[0]);"
                        "found.scrollIntoView({block: 'nearest'});"
                        "return found.getBoundingClientRect()", selector)

    def middle(self, selector):
        box = self.box(selector)
        return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])

    def mouse(self, kind, at, **more):
        self.command("Input.dispatchMouseEvent", type=kind, x=float(at[0]), y=float(at[1]), **more)

    def drag(self, *path, **more):
        """A path of one point is a click."""
        self.mouse("mousePressed", path[0], button="left", buttons=1, clickCount=1, **more)
        for point in path[1:]:
            self.mouse("mouseMoved", point, button="left", buttons=1, **more)
        self.mouse("mouseReleased", path[-1], button="left", clickCount=1, **more)

    def touch(self, before, after):
        """Moves fingers from one list of places to another."""
        for kind, fingers in ("touchStart", before), ("touchMove", after), ("touchEnd", []):
            points = [{"id": i, "x": float(x), "y": float(y)} for i, (x, y) in enumerate(fingers)]
            self.command("Input.dispatchTouchEvent", type=kind, touchPoints=points)

    def press(self, *keys):
        self.driver.switch_to.active_element.send_keys(*keys)

    def drop(self, *paths):
        data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
        for kind in "dragEnter", "dragOver", "drop":
            self.command("Input.dispatchDragEvent", type=kind, x=200, y=300, data=data)

    def choose(self, selector, title):
        Select(self[selector]).select_by_visible_text(title)

    def chosen(self, selector):
        return self.run("return arguments[0].selectedOptions[0].text", self[selector])

    def copied_by(self, selector):
        self.run("return navigator.clipboard.writeText('')")
        self[selector].click()
        return until(lambda: self.run("return navigator.clipboard.readText()"))

    def on_screen(self, selector, size, pixel):
        """Where a pixel of a picture of that size is shown."""
        box = self.box(selector)
        return (np.array(pixel) + 0.5) / size * [box["width"], box["height"]] + [box["x"], box["y"]]

    def pixels(self, selector="#pixels > *"):
        """RGBA of an image or a canvas."""
        url = self.run("""
            const source = document.querySelector(arguments[0]), copy = document.createElement('canvas');
            copy.width = source.naturalWidth ?? source.width;
            copy.height = source.naturalHeight ?? source.height;
            copy.getContext('2d').drawImage(source, 0, 0);
            return copy.toDataURL();""", selector)
        return pixels_of(base64.b64decode(url.partition(",")[2]))

    @property
    def request(self):
        return json.loads(self["#request"].get_property("value"))

    def type_request(self, request):
        self.run("arguments[0].focus(); arguments[0].select()", self["#request"])
        self.command("Input.insertText", text=request if isinstance(request, str) else json.dumps(request))

    def redrawn_by(self, action, *arguments, **more):
        """Does it, and waits for the new picture."""
        self.settle().run("document.querySelector('#pixels > *').className = 'stale'")
        action(*arguments, **more)
        return self.settle("#pixels > :not(.stale)")

    def show(self, request):
        return self.redrawn_by(self.type_request, request)
