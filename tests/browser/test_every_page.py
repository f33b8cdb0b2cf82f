import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.dashboard import press_run, serving, wait_for_state

PAGES = {
    "": "#best-value",
    "compare": "#median .scatterlayer",
    "scaling": "#karp_flatt .scatterlayer",
    "papers": "#boxes .boxlayer",
    "learn": ".learn canvas.dots",
    "history": "#report .card",
}


def serious_findings(page):
    violations = Axe().run(page).response["violations"]
    return [
        (each["id"], node["target"], node["failureSummary"])
        for each in violations
        if each["impact"] in ("serious", "critical")
        for node in each["nodes"]
    ]


@pytest.mark.parametrize("path", PAGES)
def test_it_is_accessible_in_both_themes_and_fits_a_projector_and_a_phone(visit, path):
    page = visit(path, PAGES[path])
    if path != "history":
        wait_for_state(page, "idle")
        expect(page.locator("#run")).to_be_in_viewport(ratio=1)
        page.hover("#run")
    for fold in page.locator(".folds button.mantine-Accordion-control").all():
        fold.dispatch_event("click")
    assert serious_findings(page) == []
    page.click("#theme")
    expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", "dark")
    page.set_viewport_size({"width": 360, "height": 740})
    page.wait_for_function("document.documentElement.scrollWidth === 360")
    assert serious_findings(page) == []


def test_the_main_job_with_the_keyboard_only(visit):
    page = visit()

    def tab_to(name):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.id") == name:
                return
        pytest.fail(f"Tab never reaches #{name}")

    tab_to("function")
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("camel")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    tab_to("islands")
    page.keyboard.press("ArrowUp")
    tab_to("run")
    page.keyboard.press("Enter")
    wait_for_state(page, "done")
    assert page.url.endswith("?function=camel&islands=5")
    assert page.inner_text("#best-value").startswith("-1.0316")
    tab_to("time")
    page.keyboard.press("Home")
    expect(page.locator("#clock")).to_have_text("gen 0")


def test_an_open_page_works_again_after_a_restart(visit, tmp_path):
    with serving(tmp_path) as server:
        page = visit(address=server.address)
    port = server.address.rstrip("/").rpartition(":")[2]
    with serving(tmp_path, flags=["--port", port]):
        page.click("#share")
        page.click("#download-result")
        expect(page.locator(".toast")).to_contain_text("no longer holds this run")
        press_run(page)
