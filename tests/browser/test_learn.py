import sys

from playwright.sync_api import expect

from tests.dashboard import PROJECTOR, ROOT, dots, press_run, serving, slider
from tests.lessons.example import EXAMPLE

READY = "#cloud-1 .js-plotly-plot"


def test_a_student_goes_through_a_lesson(visit):
    page = visit("learn?lesson=mixing&seed=1", READY)
    expect(page.locator("#clouds-caption")).to_contain_text("first populations")
    expect(page.locator("#status")).to_have_attribute("data-state", "idle")
    page.get_by_label("The wolves end far lower").check()
    press_run(page)
    expect(page.locator("#verdict")).to_contain_text("The swarm ends far lower")
    expect(page.locator("#judgement")).to_have_text("Not what you predicted")
    expect(page.locator(".came-true")).to_contain_text("The swarm ends far lower")
    error = page.inner_text("#outcome tbody td")
    expect(page.locator("#explanation")).to_contain_text(f"was {error} for the wolves")
    for part in ("#question", "#prediction", "#run", "#playback", "#verdict"):
        box = page.locator(part).bounding_box()
        assert box["y"] >= 0 and box["y"] + box["height"] <= PROJECTOR["height"]

    at_the_end = dots(page, "#cloud-1")
    page.locator("#time").press("Home")
    expect(page.locator(".reading").first).to_contain_text("generation 0 ")
    assert dots(page, "#cloud-1") != at_the_end

    page.locator(".knob").get_by_text("at the centre").click()
    expect(page.locator("#status")).to_contain_text("Press Run")
    press_run(page)
    expect(page.locator("#judgement")).to_contain_text("As you predicted")
    expect(page.locator("#runs tbody th")).to_have_text(
        ["minimum: at the centre", "minimum: off centre"]
    )
    expect(page.locator("#answer p")).to_be_hidden()
    page.locator("#answer summary").press("Enter")
    expect(page.locator("#answer p")).to_be_visible()

    shown = page.inner_text(".reading >> nth=1").split(" · ")[1].removeprefix("error ")
    link = page.get_by_role("link", name="Explore: Particle swarm").get_attribute("href")
    page.click("#next")
    expect(page.locator("h1")).to_have_text("Two objectives")
    explore = visit(link.removeprefix("/"))
    expect(explore.locator("#headline")).to_contain_text(shown)


def test_an_unknown_lesson_is_named_and_a_phone_needs_no_side_scrolling(visit):
    page = visit("learn?lesson=swam", READY, viewport={"width": 390, "height": 800})
    expect(page.get_by_role("alert")).to_contain_text("Did you mean swarm?")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_teachers_lesson_runs(visit, tmp_path):
    (tmp_path / "9-step-size.md").write_text(EXAMPLE, encoding="utf-16")
    command = (sys.executable, ROOT / "app.py", "--lessons", ".")
    with serving(tmp_path / "home", command, cwd=tmp_path) as server:
        page = visit("learn?lesson=step-size&seed=1", READY, server.address)
        press_run(page, seconds=60)
        expect(page.locator("#explanation")).to_contain_text("The middling step won.")
        page.close()


def test_a_lesson_has_sliders_and_keeps_the_students_work(visit):
    page = visit("learn?lesson=1&seed=1", READY)
    expect(page.get_by_role("alert")).to_have_count(0)
    page.get_by_label("Both together").check()
    slider(page, "params.inertia").press("ArrowLeft")
    press_run(page)
    expect(page.locator("#runs tbody th")).to_have_text(["inertia: 0.4"])
    verdict = page.inner_text("#verdict")
    page.click("#next")
    expect(page.locator("h1")).to_contain_text("sland")
    page.go_back()
    expect(page.locator("#runs tbody th")).to_have_text(["inertia: 0.4"])
    expect(page.locator("#verdict")).to_have_text(verdict)
    expect(page.get_by_label("Both together")).to_be_checked()
    expect(slider(page, "params.inertia")).to_have_attribute("aria-valuetext", "0.4")
    expect(page.locator("#status")).to_have_attribute("data-stale", "false")
    slider(page, "params.inertia").press("ArrowLeft")
    expect(page.locator("#status")).to_have_attribute("data-stale", "true")
