import numpy as np
import pytest

import optim_core as oc


@pytest.mark.parametrize(
    "settings",
    [{"dim": 1}, {"dim": 6, "algorithm": "de,multistart"}, {"function": "zdt1"}],
    ids=str,
)
def test_a_result_draws_each_of_its_figures(settings):
    result = oc.run(generations=20, population=40, stop="none", **settings)
    assert result.plot().data[0].x[-1] == 20
    assert result.plot("diversity", against="calls").layout.xaxis.title.text == "Evaluations"
    cloud = result.plot("cloud")
    assert [frame.name for frame in cloud.frames] == [str(k) for k in range(21)]
    assert len(cloud.frames[-1].data[0].x) == 40


def test_the_curves_of_a_users_function_cost_no_calls():
    calls = []
    result = oc.minimize(lambda x: calls.append(x) or x @ x, [(-1, 1)] * 2, minimum=0)
    assert result.plot().layout.yaxis.type == result.plot("diversity").layout.yaxis.type == "log"
    assert len(calls) == result.nfev
    stars = result.plot("cloud").data[-1]
    assert np.abs([stars.x, stars.y]).max() < 0.01
    with pytest.raises(ValueError, match="Did you mean cloud"):
        result.plot("clouds")
