import pytest

from optim_core.options import SettingsError
from optim_core.scaling.bench import Bench
from optim_core.settings import parse_settings
from pages._jobs.timing import guarded_bench


def test_a_timed_repeat_that_keeps_everyone_waiting_is_ended(monkeypatch):
    monkeypatch.setenv("ATOLL_LIMITS", '{"repeat_seconds": 1}')
    endless = parse_settings({"stop": "none", "generations": 10**7})
    with pytest.raises(SettingsError, match="--limit repeat_seconds=N"):
        guarded_bench(Bench(cores=1), report=print).time(endless)
