from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

import optim_core as oc
from tests.dash_client import Visitor


def test_a_landscape_that_the_browser_holds_is_not_sent_again(classroom):
    visitor = Visitor(classroom.address)
    held = {"landscape": visitor.slide()["scene"]["view"]["landscape"]}
    assert visitor.slide(held, islands=3)["scene"]["view"]["figure"] is None
    for other in ({"shift": True}, {"function": "ackley"}, {"dim": 3}, {"bounds": "-1,1"}):
        assert visitor.slide(held, **other)["scene"]["view"]["figure"]["data"]
    assert "scene" not in visitor.slide(shown="islands=3", islands=3)


def test_live_requests_obey_the_limits_and_leave_costly_work_to_a_job(classroom):
    visitor = Visitor(classroom.address)
    answer = visitor.slide(islands=900, population=2000)
    assert "scene" not in answer and "limit is" in answer["form"]["props"]["islands"]["error"]
    for topic in ("scene", "band"):
        assert "limit is" in visitor.live(topic, query="islands=900&population=2000")["message"]
        assert visitor.live(topic, query="cost_us=1000") == {"waits": "costly"}
    # Its evaluations are few, but its migration takes seconds.
    slow = "islands=250&population=2500&migration=NtoN&interval=1&stop=none&generations=900"
    assert visitor.live("scene", query=slow) == {"waits": "costly"}


@pytest.mark.parametrize("question", [{"values": 3}, {"viewpoint": {"pair": [-1, 0]}}])
def test_a_malformed_question_is_refused(classroom, question):
    with pytest.raises(requests.HTTPError, match="400"):
        Visitor(classroom.address).live("form", **question)


def test_in_a_crowd_each_gets_their_own_run_or_is_told_to_wait(classroom):
    visitors = [Visitor(classroom.address) for _ in range(12)]
    with ThreadPoolExecutor(12) as pool:
        answers = list(pool.map(lambda seed: visitors[seed].slide(seed=seed), range(12)))
    assert any("scene" in answer for answer in answers)
    for seed, answer in enumerate(answers):
        assert (
            answer.get("waits") == "busy" or answer["scene"]["message"] == oc.run(seed=seed).message
        )
