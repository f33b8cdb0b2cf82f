"""Islands of the user's own design on Explore: a drawn graph, and parameters for each."""

from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

import optim_core as oc
from tests.dashboard import open_fold


def island(page, number):
    return page.locator("#island-map .island").nth(number - 1)


def wait_for_run(page, **settings):
    expect(page.locator("#message")).to_have_text(oc.run(**settings).message)
    expect(page.locator("#status")).to_have_attribute("data-stale", "false")


def test_a_graph_is_drawn_by_mouse_and_keyboard_and_the_link_holds_it(visit):
    page = visit("?migration=ring")
    island(page, 1).click()
    island(page, 3).click()
    expect(page.locator("#topology")).to_have_value("0>1, 0>2, 1>2, 2>3, 3>0")
    expect(page.locator("#migration")).to_have_value("Your own graph")
    island(page, 2).press("Enter")
    island(page, 3).press("Enter")
    expect(page.locator("#topology")).to_have_value("0>1, 0>2, 2>3, 3>0")
    drawn = [(0, 1), (0, 2), (2, 3), (3, 0)]
    wait_for_run(page, topology=drawn)
    expect(island(page, 3)).to_be_focused()

    query = urlsplit(page.url).query
    assert oc.run(**dict(parse_qsl(query))).settings == oc.run(topology=drawn).settings
    page = visit(f"?{query}")
    wait_for_run(page, topology=drawn)
    page.fill("#time", "15")
    expect(page.locator("#island-map .arrow")).to_have_count(4)
    page.fill("#topology", "0>1, 1>7")
    expect(page.locator("#topology-error")).to_contain_text("1>7")


def test_the_legend_says_which_island_has_which_parameter(visit):
    page = visit("?algorithm=de")
    open_fold(page, "Search")
    page.fill("#params-de-F", "0.3/0.9")
    wait_for_run(page, algorithm="de", params={"F": [0.3, 0.9]})
    legend = page.locator("#convergence .legendtext")
    expect(legend).to_contain_text(["1 F=0.3", "2 F=0.9", "3 F=0.3", "4 F=0.9"])
