"""Public instances, which lie beside the project, and their published values."""

from pathlib import Path

import pytest

DATA = Path(__file__).parents[3] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="The public instances are not here.")

TOURS = {
    "eil51": 426, "berlin52": 7542, "kroA100": 21282, "d198": 15780, "tsp225": 3916, "a280": 2579,
    "lin318": 42029, "pcb442": 50778, "rat783": 8806, "pr1002": 259045, "pr2392": 378032,
    "usa13509": 19982859, "dsj1000": 18660188, "att48": 10628, "att532": 27686, "burma14": 3323,
    "ulysses16": 6859, "gr96": 55209, "gr666": 294358, "gr24": 1272, "bayg29": 1610, "bays29": 2020,
    "si175": 21407, "br17": 39, "ry48p": 14422, "ft70": 38673, "kro124p": 36230, "ftv170": 2755,
}  # fmt: skip
ASSIGNMENTS = {
    "nug12": 578, "nug20": 2570, "nug30": 6124, "chr25a": 3796, "bur26a": 5426670, "kra30a": 88900,
    "tai20a": 703482, "tai40a": 3139370, "tai50a": 4938796, "tai64c": 1855928,
}  # fmt: skip
KNAPSACKS = {
    "knapPI_1_100": 9147, "knapPI_2_200": 1634, "knapPI_3_500": 7117, "knapPI_3_2000": 28919,
    "f5": 481.0694, "f8": 9767,
}  # fmt: skip


def path_of(name):
    patterns = f"tsplib/{name}.*tsp", f"qaplib/{name}.dat", f"knapsack/{name}_*"
    return next(path for pattern in patterns for path in DATA.glob(pattern))


def settings_of(name):
    function = "qap" if name in ASSIGNMENTS else "knapsack" if name in KNAPSACKS else "tsp"
    return {"function": function, "function_params": {"data": str(path_of(name))}}
