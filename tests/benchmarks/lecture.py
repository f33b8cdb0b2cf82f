"""A real mix. A hundred students arrive within 30 s, with nothing in their browsers' caches. Each
then drags a slider, presses Run or opens another page, every 2 to 8 s."""

import random
import time
from collections import defaultdict

import optim_core as oc
from tests.benchmarks.lecture_hall import (
    CLIENTS,
    hold_class,
    long_study,
    run_figures,
    timed_run,
    waits,
    with_each_start_method,
)
from tests.benchmarks.measuring import Figure
from tests.benchmarks.sliders import ISLANDS, slide
from tests.dash_client import Visitor
from tests.dashboard import launch_browser

ARRIVING_SECONDS, CLASS_SECONDS, PAUSES = 30, 120, (2, 8)
CHANCES = {"slide": 0.5, "run": 0.35, "page": 0.15}
MOVES_A_DRAG, SECONDS_A_MOVE = 5, 0.25
RETRY_SECONDS = (0.7, 1.5, 3, 6, 12)
PAGES = ("", "compare", "scaling", "papers", "learn", "history", "help/tutorial")


def measure():
    return with_each_start_method(_measure)


def files_of_pages(address):
    """What a real browser fetches for each page, and whether it may keep each file."""
    files = defaultdict(dict)
    with launch_browser() as browser:
        for path in PAGES:
            page = browser.new_page(reduced_motion="reduce")

            def note(answer, path=path):
                if answer.request.method == "GET" and answer.url.startswith(address):
                    keeps = "max-age=31536000" in answer.headers.get("cache-control", "")
                    files[path][answer.url.removeprefix(address)] = keeps

            page.on("response", note)
            page.goto(address + path)
            page.wait_for_selector("body[data-ready]")
            page.wait_for_timeout(2000)  # formulas and pictures come last
            page.close()
    return files


def open_page(visitor, path, files, cached):
    start = time.perf_counter()
    for file, keeps in files[path].items():
        if file not in cached:
            visitor.download(file)
            cached |= {file} if keeps else set()
    if not path.startswith("help"):
        assert visitor.open_page(f"/{path}")
    return time.perf_counter() - start


def drag(visitor, messages):
    """Each move's outcome, and the seconds from the last move to its picture. As on the page, a
    move that was overtaken while waiting is not sent, and a busy server is asked again."""
    start, last = time.perf_counter(), MOVES_A_DRAG - 1
    last_move = start + last * SECONDS_A_MOVE
    newest = (
        move
        for move in range(MOVES_A_DRAG)
        if move == last or time.perf_counter() < start + (move + 1) * SECONDS_A_MOVE
    )
    moves = slide(visitor, start, messages, newest, SECONDS_A_MOVE)
    for pause in RETRY_SECONDS:
        if moves[-1][1] == "busy":
            time.sleep(pause)
            moves += slide(visitor, start, messages, [last], SECONDS_A_MOVE)
    return [outcome for _, outcome in moves], time.perf_counter() - last_move


def _measure(server):
    teacher, files = Visitor(server.address), files_of_pages(server.address)
    messages = {islands: oc.run(islands=islands).message for islands in ISLANDS}
    timed_run(teacher, 0)
    seen = defaultdict(list)

    def attend(number):
        chance, cached, end = random.Random(number), set(), time.monotonic() + CLASS_SECONDS
        time.sleep(ARRIVING_SECONDS * number / CLIENTS)
        visitor = Visitor(server.address)
        seen["first"].append(open_page(visitor, "", files, cached))
        while time.monotonic() < end:
            time.sleep(chance.uniform(*PAUSES))
            [action] = chance.choices(list(CHANCES), CHANCES.values())
            if action == "slide":
                seen[action].append(drag(visitor, messages))
            elif action == "run":
                seen[action].append(timed_run(visitor, chance.randrange(10**9)))
            else:
                seen[action].append(open_page(visitor, chance.choice(PAGES), files, cached))

    with long_study(teacher) as study:
        _, peak = hold_class(server, study, attend)
    yield from run_figures(seen["run"])
    yield waits("first visits", seen["first"])
    yield waits("later pages", seen["page"])
    drags, seconds = zip(*seen["slide"], strict=True)
    outcomes = [outcome for moves in drags for outcome in moves]
    drawn = f"{outcomes.count('drawn') / len(outcomes):.0%} drawn, the rest put off as busy"
    yield Figure("slider moves that failed", outcomes.count("failed"), most=0, detail=drawn)
    yield waits("drags, from the last move to its picture,", seconds)
    yield peak
