"""Links to the Render tab, and what a reload keeps."""
from browser import PHONE, until
from frustad import Frustad

REQUEST = {"width": 40, "height": 30, "scene": {"objects": [{"shape": "box", "name": "café ☕ #1 &"}]}}


def text_of(page):
    return page["#request"].get_property("value")


def test_a_link_restores_the_request_the_controls_and_the_home_view(fresh):
    fresh.redrawn_by(fresh.choose, "#example", "Materials")
    home = fresh.request["camera"]
    fresh.redrawn_by(fresh["#view"].send_keys, "+").redrawn_by(fresh.choose, "#output", "Depth")
    text, link = text_of(fresh), fresh.copied_by("#copy-link")
    until(lambda: fresh.driver.current_url == link)

    page = fresh.open(link).settle()
    assert (text_of(page), page.chosen("#example"), page.chosen("#output")) == (text, "Materials", "Depth")
    assert page.redrawn_by(page["#reset"].click).request["camera"] == home
    assert page.open(link, PHONE).settle().request["width"] == 2 * PHONE["width"]


def test_a_link_opens_in_a_page_that_is_open_and_a_damaged_one_says_so(fresh, server):
    link = fresh.show(REQUEST).copied_by("#copy-link")
    fresh.show({"width": 8})["#calibrate-tab"].click()
    fresh.settle("#grid img")
    assert fresh.redrawn_by(fresh.driver.get, link).request == REQUEST and fresh["#render"].is_displayed()
    fresh.driver.get(link[:-12])
    assert "cut short" in until(lambda: fresh.text("#render-problem")) and fresh.request == REQUEST


def test_a_reload_keeps_the_last_keystroke_even_from_the_other_tab(fresh):
    fresh.expected_statuses = {400}
    fresh.type_request('{"width": 12, "unfinished')
    fresh.driver.refresh()
    assert "JSON" in until(lambda: fresh.text("#render-problem"))
    assert text_of(fresh) == '{"width": 12, "unfinished'
    fresh["#calibrate-tab"].click()
    fresh.driver.refresh()
    fresh.settle("#grid img")["#render-tab"].click()
    assert until(lambda: text_of(fresh)) == '{"width": 12, "unfinished'
    until(lambda: fresh.text("#render-problem"))


def test_a_model_outlasts_a_reload_and_its_eviction_and_is_described_by_a_link(blank, build, tmp_path):
    blank.expected_statuses = {404}
    (tmp_path / "one.obj").write_text("v 0 0 0\nv 1 0 0\nv 1 1 0\nf 1 2 3\n")
    with Frustad(build) as server:
        page = blank.open(server.url).settle().redrawn_by(blank.drop, tmp_path / "one.obj")
        request = page.request
        server.request("DELETE", "/v1/assets/" + request["scene"]["objects"][0]["model"]).ok()
        page.driver.refresh()
        assert page.settle().request == request and page.text("#model-facts").startswith("one.obj · 1 triangle")

        link = page.copied_by("#copy-link")
        page.command("Storage.clearDataForOrigin", origin=server.url, storageTypes="indexeddb")
        assert page.open(link).settle().text("#model-facts").startswith("OBJ · 1 triangle")
