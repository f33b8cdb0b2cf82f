import os

from playwright.sync_api import expect

from tests.dashboard import PROJECTOR, serving


def test_a_page_shows_the_compiling_and_then_opens_by_itself(browser, tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    with serving(tmp_path, environment=environment, flags=["--url-prefix", "/lab/"]) as server:
        page = browser.new_page(viewport=PROJECTOR)
        page.goto(server.address + "?islands=3")
        expect(page.locator("#compiled")).to_contain_text("of 4 parts are compiled")
        assert "Getting ready" not in page.request.get(server.address + "history").text()
        page.wait_for_selector("#best-value", timeout=400_000)
        expect(page.locator("#islands")).to_have_value("3")
        assert "Getting ready" in page.request.get(server.address + "compare").text()
        page.close()
