import pytest

from optim_core.basics.options import describe
from optim_core.settings import Settings
from tests.combinations.drawing import combination
from tests.combinations.promises import check

_EACH = 50


@pytest.mark.parametrize("first", range(0, 400, _EACH))
def test_every_combination_keeps_the_promises_or_is_refused(first):
    accepted = 0
    for number in range(first, first + _EACH):
        print(number, given := combination(number))  # a failure shows it
        accepted += check(given)
    assert accepted >= _EACH / 3


def test_every_setting_and_every_choice_is_drawn():
    drawn = [combination(number) for number in range(400)]
    for name, option in describe(Settings).items():
        values = [each[name] for each in drawn if name in each]
        assert values, name
        assert name == "workers" or all(choice in values for choice in option.choices), name
