import pytest

from optim_core.basics.options import SettingsError
from optim_core.scaling.harness import TimingHarness
from optim_core.settings import parse_settings
from optim_core.settings.limits import parse_limits
from pages._server.jobs.timing import guarded_harness


def test_a_timed_repeat_that_keeps_everyone_waiting_is_ended(server_context):
    server_context(limits=parse_limits(["repeat_seconds=1"]))
    endless = parse_settings({"stop": "none", "generations": 10**7})
    with pytest.raises(SettingsError, match="--limit repeat_seconds=N"):
        guarded_harness(TimingHarness(cores=1), report=print).time(endless)
