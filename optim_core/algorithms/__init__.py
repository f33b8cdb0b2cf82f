"""The registry. An algorithm listed here appears in the form, the command and the Python call."""

from optim_core.algorithms.auto import AUTO
from optim_core.algorithms.cga import CGA
from optim_core.algorithms.cmaes import CMAES
from optim_core.algorithms.de import DE
from optim_core.algorithms.ga import GA
from optim_core.algorithms.gwo import GWO
from optim_core.algorithms.lshade import LSHADE
from optim_core.algorithms.mopsod import MOPSOD
from optim_core.algorithms.multistart import MULTISTART
from optim_core.algorithms.nsga2 import NSGA2
from optim_core.algorithms.pso import PSO
from optim_core.algorithms.pso_pso import PSO_PSO
from optim_core.algorithms.sa import SA
from optim_core.algorithms.spso import SPSO
from optim_core.algorithms.vgb_pso import VGB_PSO
from optim_core.engine.algorithm import Algorithm

ALGORITHMS: dict[str, Algorithm] = {
    algorithm.name: algorithm
    for algorithm in (
        PSO, GA, DE, AUTO, CMAES, LSHADE, SA, CGA, SPSO, VGB_PSO, PSO_PSO, GWO, MULTISTART,
        MOPSOD, NSGA2,
    )
}  # fmt: skip
