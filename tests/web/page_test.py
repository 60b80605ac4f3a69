"""The page as a whole: its files and policy, the keyboard, small screens and the two colour schemes."""
import pytest
from browser import DESKTOP, PHONE, pixels_of, until
from frustad import Frustad
from selenium.webdriver import Keys


def test_its_files_need_no_token_and_allow_no_other_source(build):
    with Frustad(build, "--token", "sesame") as server:
        for path, kind in ("/", "text/html"), ("/playground/main.js", "text/javascript"):
            headers = server.get(path).ok().headers
            assert headers.get_content_type() == kind
            policy = dict(rule.split(" ", 1) for rule in headers["Content-Security-Policy"].split(";"))
            assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
            assert set(" ".join(policy.values()).split()) == {"'none'", "'self'", "blob:"}
        assert server.get("/playground/missing.js").status == 401
        assert server.post("/", b"").status == 405


def test_the_keyboard_reaches_and_works_everything(fresh):
    for name in ["render-tab", "copy-link", "example", "look", "output", "reset", "open-model", "view", "save",
                 "copy-render", "SUMMARY", "projection", "up", "motion", "format", "environment",
                 "tone-mapping", "exposure", "ground", "backdrop", "request"]:
        fresh.press(Keys.TAB)
        assert fresh.run("return document.activeElement.id || document.activeElement.tagName") == name

    fresh.redrawn_by(fresh["#view"].send_keys, Keys.RIGHT, Keys.DOWN)
    until(lambda: fresh.request["camera"]["orbit"]["elevation"] == 23)
    assert fresh.request["camera"]["orbit"]["azimuth"] == 15
    fresh.press(Keys.ENTER)
    x, y = fresh.request["width"] // 2, fresh.request["height"] // 2
    assert fresh.settle("#pixel-facts dl").facts("#pixel-facts")["pixel"] == [x, y]
    fresh.press(Keys.TAB)
    fresh.press(Keys.UP)
    until(lambda: fresh.facts("#pixel-facts")["pixel"] == [x + 1, y])
    fresh.press(Keys.ESCAPE)
    assert not fresh["#inspector"].is_displayed() and fresh.has("#view:focus")

    fresh["#render-tab"].send_keys(Keys.RIGHT)
    assert fresh.settle("#grid img").has("#calibrate-tab:focus") and not fresh["#render"].is_displayed()


def test_the_picture_follows_the_window_until_a_size_is_typed(fresh):
    height = fresh.request["height"]
    fresh.redrawn_by(fresh.command, "Emulation.setDeviceMetricsOverride", **{**DESKTOP, "height": 700})
    assert fresh.request["height"] == height + 60
    fresh.show({"width": 30, "height": 20}).command("Emulation.setDeviceMetricsOverride", **DESKTOP)
    assert fresh.redrawn_by(fresh["#reset"].click).request == {"width": 30, "height": 20}


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_it_fits_a_phone_in_either_scheme(blank, server, scheme):
    page = blank.open(server.url, PHONE, scheme).settle()
    assert (pixels_of(page.driver.get_screenshot_as_png())[2, 2, :3].mean() > 128) == (scheme == "light")
    page.drag(page.middle("#view"))
    page.settle("#pixel-facts dl")
    for tab, shown in ("#render-tab", "#pixels img"), ("#calibrate-tab", "#grid img"):
        page[tab].click()
        assert page.settle(shown).box(shown)["width"] == pytest.approx(PHONE["width"], abs=1)
        assert page.run("return document.documentElement.scrollWidth") == PHONE["width"]


def test_no_control_crosses_the_edge_of_its_panel(page):
    page.show({"width": 8, "height": 8, "look": "traced", "samples": 1})
    for width in 320, 859, 860, 1080, 1440, 1500, 1920:
        page.command("Emulation.setDeviceMetricsOverride", **{**DESKTOP, "width": width})
        assert page.run("""
            return [...document.querySelectorAll(':is(header, #render) :is(button, .button, select, input)')]
                .filter(each => each.getBoundingClientRect().right > Math.min(innerWidth,
                    each.closest('header, .workspace, .side').getBoundingClientRect().right - 8))
                .map(each => each.id)""") == [], width
    page.command("Emulation.setDeviceMetricsOverride", **DESKTOP)


def test_a_server_that_has_gone_is_reported(blank, build):
    with Frustad(build) as server:
        page = blank.open(server.url).settle()
    page["#reset"].click()
    assert "did not answer" in until(lambda: page.text("#render-problem"))
    assert all("net::ERR_CONNECTION" in line for line in page.console())
