import os
import time

import psutil
import pytest

from pages._jobs import manager as manager_module
from pages._jobs.manager import JobManager
from tests.pages import sample_jobs


@pytest.fixture(params=[None, "spawn"], scope="module")
def jobs(request):
    with JobManager(slots=1, start_method=request.param) as jobs:
        key = start(jobs, sample_jobs.divide, 1, 1)
        eventually(lambda: jobs.get_result(key, key), seconds=300)  # it may have to compile
        yield jobs


def eventually(ask, seconds=20):
    deadline = time.monotonic() + seconds
    while (answer := ask()) in (None, False, JobManager.UNDEFINED):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return answer


def start(jobs, function, *arguments):
    return jobs.call_job_fn(os.urandom(8).hex(), function, arguments, {})


def reported_pid(jobs, key):
    return eventually(lambda: (jobs.get_progress(key) or [{}])[0].get("pid"))


def test_a_job_runs_in_its_own_process(jobs):
    key = start(jobs, sample_jobs.divide, 6, 3)
    result = eventually(lambda: jobs.get_result(key, key))
    assert result["quotient"] == 2
    assert result["pid"] != os.getpid()
    assert not jobs.job_running(key)


def test_a_job_that_raises_says_why(jobs):
    key = start(jobs, sample_jobs.divide, 1, 0)
    result = eventually(lambda: jobs.get_result(key, key))
    assert result["state"] == "failed"
    assert "division by zero" in result["message"]


def test_jobs_queue_until_the_one_ahead_is_cancelled(jobs):
    first = start(jobs, sample_jobs.linger)
    pid = reported_pid(jobs, first)
    second, third = start(jobs, sample_jobs.divide, 1, 1), start(jobs, sample_jobs.divide, 4, 1)
    assert jobs.get_progress(third)[0]["message"] == "Waiting: number 2 in the queue."
    jobs.terminate_job(second)
    jobs.terminate_job(first)
    assert eventually(lambda: jobs.get_result(third, third))["quotient"] == 4
    assert eventually(lambda: not psutil.pid_exists(pid))


def test_a_job_that_nobody_asks_about_is_ended(jobs, monkeypatch):
    key = start(jobs, sample_jobs.linger)
    pid = reported_pid(jobs, key)
    monkeypatch.setattr(manager_module, "ABANDONED_SECONDS", 0.1)
    assert eventually(lambda: not jobs.job_running(key))
    assert eventually(lambda: not psutil.pid_exists(pid))
