"""The tutorial's steps, for its test and for its pictures."""

from playwright.sync_api import expect

from tests.dashboard import choose, press_run, wait_for_picture


def go_to_frame(page, frame):
    """A negative one counts from the end."""
    last = int(page.get_attribute("#time", "max"))
    page.fill("#time", str(min(last, frame if frame >= 0 else last + 1 + frame)))


def take_the_tutorial(page, take_picture=lambda name: None):
    """From Explore. Returns what the pages said."""
    said = []
    go_to_frame(page, 7)
    take_picture("tutorial-watch")

    choose(page, "function", "Shekel 5")
    page.fill("#islands", "1")
    wait_for_picture(page, "function=shekel5&islands=1")
    said.append(page.inner_text("#message"))

    page.click("#pin")
    page.fill("#islands", "10")
    wait_for_picture(page, "function=shekel5&islands=10")
    go_to_frame(page, -1)
    take_picture("tutorial-pin")

    page.get_by_text("Compare over many runs").click()
    page.wait_for_selector("body[data-ready] #repeats")
    expect(page.locator("#repeats")).to_have_value("30")
    press_run(page, seconds=90)
    expect(page.locator("#verdict")).to_contain_text("evaluations")
    said.append(page.inner_text("#verdict"))
    take_picture("tutorial-verdict")

    choose(page, "metric", "Final error")
    expect(page.locator("#verdict")).to_contain_text("errors")
    return " ".join([*said, page.inner_text("#verdict")])
