"""The long form: `python -m tests.combinations 20000`, or `… FIRST END` for a part of them."""

import sys
import traceback

from tests.combinations.drawing import combination
from tests.combinations.promises import check

numbers, accepted, failed = range(*map(int, sys.argv[1:])), 0, 0
for number in numbers:
    try:
        accepted += check(combination(number))
    except Exception:
        failed += 1
        print(f"Number {number}: {combination(number)}\n{traceback.format_exc(-2)}", flush=True)
print(f"Of {len(numbers):,} combinations, {accepted:,} ran rightly and {failed:,} failed.")
print("The others were refused with a SettingsError.")
sys.exit(failed > 0)
