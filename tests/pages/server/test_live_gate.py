import pytest

from pages._server.live_gate import BURST_SECONDS, SHARE_EACH, Busy, LiveGate


def is_admitted(gate, visitor):
    try:
        with gate.admit(visitor):
            return True
    except Busy:
        return False


def test_a_visitor_who_has_used_their_share_waits_and_others_do_not():
    now = 0.0
    gate = LiveGate(clock=lambda: now)
    with gate.admit("greedy"):
        now += 10
    assert (is_admitted(gate, "greedy"), is_admitted(gate, "other")) == (False, True)
    now = (10 - BURST_SECONDS) / SHARE_EACH + 0.1
    assert is_admitted(gate, "greedy")


def test_one_computes_at_a_time_and_a_fault_frees_its_place():
    gate = LiveGate()
    with pytest.raises(ZeroDivisionError), gate.admit("first"):
        assert not is_admitted(gate, "first")
        assert not is_admitted(gate, "second")
        raise ZeroDivisionError
    assert is_admitted(gate, "first")


def test_nothing_disturbs_a_timing():
    assert not is_admitted(LiveGate(reserved=lambda: True), "")
