"""Thirty browsers each move a slider twice a second, on loopback, while another presses Run."""

import os
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import optim_core as oc
from tests.benchmarks.measuring import Figure
from tests.dash_client import Visitor
from tests.dashboard import serving

CLIENTS, MOVES, SECONDS_A_MOVE = 30, 40, 0.5
ISLANDS = range(2, 12)


def slide(visitor, start, messages, moves=range(MOVES), seconds_a_move=SECONDS_A_MOVE):
    """Each move's seconds, and whether it was drawn, put off, or failed."""
    outcomes, held = [], {}
    for move in moves:
        time.sleep(max(0, start + move * seconds_a_move - time.perf_counter()))
        islands, asked = ISLANDS[move % len(ISLANDS)], time.perf_counter()
        try:
            answer = visitor.slide(held, islands=islands)
            if scene := answer.get("scene"):
                held = {"landscape": scene["view"]["landscape"]}
                outcome = "drawn" if scene["message"] == messages[islands] else "failed"
            else:
                outcome = "busy" if answer["waits"] == "busy" else "failed"
        except OSError:
            outcome = "failed"
        outcomes.append((time.perf_counter() - asked, outcome))
    return outcomes


def measure():
    messages = {islands: oc.run(islands=islands).message for islands in ISLANDS}
    with serving(os.environ["ATOLL_HOME"], flags=["--classroom"]) as server:
        teacher, *students = (Visitor(server.address) for _ in range(CLIENTS + 1))
        teacher.explore().finish()
        starts = time.perf_counter() + np.linspace(0, SECONDS_A_MOVE, CLIENTS, endpoint=False)
        runs = []
        with ThreadPoolExecutor(CLIENTS) as pool:
            sliding = [
                pool.submit(slide, *each, messages) for each in zip(students, starts, strict=True)
            ]
            while not all(each.done() for each in sliding):
                time.sleep(1)
                start = time.perf_counter()
                assert teacher.explore().finish()["state"] == "done"
                runs.append(time.perf_counter() - start)
    seconds, outcomes = zip(*(move for each in sliding for move in each.result()), strict=True)
    detail = (
        f"{outcomes.count('drawn') / len(outcomes):.0%} drawn, the rest put off as busy; "
        f"95% answered within {np.quantile(seconds, 0.95):.2f} s"
    )
    yield Figure(
        f"of {len(outcomes):,} slider moves: failed",
        outcomes.count("failed"),
        most=0,
        detail=detail,
    )
    yield Figure(f"the slowest of {len(runs)} Runs meanwhile: seconds", max(runs), most=10)
