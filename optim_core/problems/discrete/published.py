"""The best values of public instances, by a digest of their numbers. A name would not do: an
edited file keeps its name, and has another optimum.

The instances are those of TSPLIB (Reinelt, 1991) and QAPLIB (Burkard, Karisch and Rendl, 1997).
"""

from optim_core.problems.discrete.instances import InstanceData

_OPTIMA = {
    "1ed37f5eeb5687ef": 426,  # eil51
    "d64e7894db4bac4c": 7542,  # berlin52
    "4ba40437e7e299ab": 21282,  # kroA100
    "29a772962cd02ee4": 15780,  # d198
    "a61dff09c31f19a7": 3916,  # tsp225
    "74e58620884b143f": 2579,  # a280
    "b0adffa10c7f8415": 42029,  # lin318
    "d2086659afd85bc1": 50778,  # pcb442
    "ed5f312cd2ffa518": 8806,  # rat783
    "ff4974c7dc6e50d7": 259045,  # pr1002
    "696c87f55fa1152a": 378032,  # pr2392
    "9ae485415ff09cc9": 19982859,  # usa13509
    "511028d6262286d2": 18660188,  # dsj1000
    "1be715907be7e0ec": 10628,  # att48
    "73351b538783724c": 27686,  # att532
    "dcb0b8646a8d0d4b": 3323,  # burma14
    "42d0688221e7c8cf": 6859,  # ulysses16
    "f5ce42c5a21e534d": 55209,  # gr96
    "7c1ae3c56bfd721d": 294358,  # gr666
    "a2afd10ca864a61b": 1272,  # gr24
    "e2565899fb965bad": 1610,  # bayg29
    "faf36d86f30bf799": 2020,  # bays29
    "58a3c57d2de9f317": 21407,  # si175
    "879426d78b5bcc2e": 39,  # br17
    "0efc8fc43b21d046": 14422,  # ry48p
    "1f054be20d3f121d": 38673,  # ft70
    "b2f7e24515c05cc2": 36230,  # kro124p
    "e95f0ee5ece6c976": 2755,  # ftv170
    "0b203e46d8dfdc4a": 578,  # nug12
    "cb26066e3bad1bd5": 2570,  # nug20
    "b10d769c2b22f37b": 6124,  # nug30
    "87c14d3e9c82b59c": 3796,  # chr25a
    "448edfe89ba175ae": 5426670,  # bur26a
    "df66a7cd93f2f6b3": 88900,  # kra30a
    "856257a196d7c8c9": 703482,  # tai20a
}
_BEST_KNOWN = {
    "636f6d16d100ab10": 3139370,  # tai40a
    "66d60406e28e8933": 4938796,  # tai50a
    "9b2840055aa1bbb9": 1855928,  # tai64c
}


def published_value(data: InstanceData, *arrays: str) -> tuple[float | None, bool]:
    """The value, and whether it is proven to be optimal."""
    digest = data.digest(*arrays)
    value = (_OPTIMA | _BEST_KNOWN).get(digest)
    return None if value is None else float(value), digest in _OPTIMA
