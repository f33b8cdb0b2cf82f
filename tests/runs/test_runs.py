import os
import subprocess
import sys
import threading
import time

import numpy as np
import psutil
import pytest

import optim_core as oc
from optim_core.engine import recording
from optim_core.parallel import processes
from optim_core.parallel.batch_pools import end_idle_pool
from optim_core.runs.runner import execute
from optim_core.settings import parse_settings
from tests.support import STRAYS, Stepper, fingerprint

LONG = {"generations": 10**9, "stop": "none", "workers": 2}


def test_members_are_split_as_evenly_as_they_go():
    assert oc.run(population=7, islands=3, generations=0).history.nfev.tolist() == [3, 2, 2]


def test_seeds_and_islands_start_from_different_populations():
    starts = [
        each.population.tobytes() for seed in range(5) for each in Stepper(seed=seed).until(0)
    ]
    assert len(set(starts)) == 20


def test_a_mix_is_dealt_to_the_islands_in_turn():
    history = oc.run(algorithm="de,pso,multistart", islands=5, generations=1, polish=False).history
    last = history.tail(5)
    assert last.algorithm.tolist() == ["de", "pso", "multistart", "de", "pso"]
    assert (last.njev > 0).tolist() == [False, False, True, False, False]


def test_one_island_on_four_workers_says_that_one_can_be_used():
    result = oc.run(islands=1, workers=4)
    assert result.workers == 1
    assert "Only one worker can be used" in result.message


def test_a_diverging_swarm_stays_finite_and_in_the_box(spy):
    counters = spy()
    result = oc.run(
        function="spy", params={"inertia": 1.2}, generations=2000, stop="none", workers=1
    )
    assert np.isfinite(result.history.best).all()
    assert (result.nit, counters[STRAYS]) == (2000, 0)


def test_settings_for_speed_leave_the_result_alone():
    assert fingerprint(oc.run(cost_us=2)) == fingerprint(oc.run(workers=1))


def test_the_settings_of_a_result_repeat_it():
    result = oc.run(function="gkls", algorithm="de,ga", params={"F": 0.5}, budget=3000, seed=4)
    assert fingerprint(oc.run(**result.settings)) == fingerprint(result)
    assert result.settings.seed == result.settings["seed"] == 4


def test_filming_and_watching_leave_the_result_alone():
    settings, seen = {"dim": 20, "generations": 3000, "stop": "none"}, []
    watched = execute(parse_settings(settings), True, lambda so_far: seen.append(so_far()))
    assert fingerprint(watched) == fingerprint(oc.run(**settings))
    assert 0 < seen[0].nit < 3000
    assert seen[0].fun == watched.history.query(f"generation == {seen[0].nit}").best.min()


@pytest.mark.parametrize(
    "settings",
    [
        {"population": 50_000, "generations": 2},
        {"dim": 3000, "generations": 50},
        {"population": 4, "generations": 300_000},
        {"population": 1000, "islands": 1000, "dim": 120, "generations": 300},
    ],
)
def test_the_recording_is_bounded(settings):
    result = execute(parse_settings(settings | {"stop": "none", "polish": False}), snapshots=True)
    trace = result.trace
    assert trace.snapshots.size <= recording.MOST_SNAPSHOT_NUMBERS
    assert len(result.history) <= 1.5 * recording.MOST_LOG_ROWS
    assert (np.diff(trace.generations) > 0).all()
    assert trace.generations[trace.frame_rows[[0, -1]]].tolist() == [0, result.nit]
    assert trace.evaluations[-1] == result.nfev


def test_a_run_too_large_for_memory_is_refused():
    with pytest.raises(oc.SettingsError, match="GB of memory"):
        oc.run(population=10**8, dim=10**5)


def test_helper_processes_really_compute():
    processes.end_idle_helpers()
    settings = {"workers": 2, "backend": "processes", "stop": "none"}
    oc.run(**settings)
    helper = psutil.Process(processes._idle[0].process.pid)
    before = helper.cpu_times().user
    oc.run(cost_us=5000, population=8, generations=19, polish=False, **settings)
    assert helper.cpu_times().user - before > 0.2  # its half of the calls is 0.4 s of computing


@pytest.mark.parametrize("backend", ["threads", "processes"])
def test_an_interrupted_run_leaves_no_worker(backend):
    def interrupt(_):
        raise KeyboardInterrupt

    processes.end_idle_helpers()
    end_idle_pool()  # an earlier study's
    with pytest.raises(KeyboardInterrupt):
        execute(parse_settings(LONG | {"backend": backend}), watcher=interrupt)
    assert "atoll-worker" not in [thread.name for thread in threading.enumerate()]
    assert not [
        child for child in psutil.Process().children() if "LokyProcess" in str(child.cmdline())
    ]


def test_a_killed_helper_is_reported():
    processes.end_idle_helpers()
    oc.run(workers=2, backend="processes")
    helper = psutil.Process(processes._idle[0].process.pid)

    def kill(_):
        if helper.is_running():
            helper.kill()

    with pytest.raises(processes.WorkerError):
        execute(parse_settings(LONG | {"backend": "processes"}), watcher=kill)


def test_helpers_need_no_main_guard_and_die_with_their_leader(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import optim_core as oc\n"
        "print(oc.run(workers=2, backend='processes').workers, flush=True)\n"
        f"oc.run(backend='processes', **{LONG})\n"
    )
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(
        [sys.executable, script], stdout=subprocess.PIPE, env=environment
    ) as leader:
        try:
            assert leader.stdout.readline().strip() == b"2"
            time.sleep(0.5)
            helpers = psutil.Process(leader.pid).children(recursive=True)
        finally:
            leader.kill()
    assert helpers
    _, alive = psutil.wait_procs(helpers, timeout=10)
    assert [each for each in alive if each.status() != psutil.STATUS_ZOMBIE] == []
    assert not list(tmp_path.glob("atoll-shared-*"))
