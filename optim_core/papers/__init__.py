"""The five papers' experiments, declared as data on top of studies and scaling runs."""

from optim_core.papers import ga, mixed, pso, swarms
from optim_core.papers.definition import Experiment

EXPERIMENTS: dict[str, Experiment] = {
    each.id: each for paper in (pso, ga, mixed, swarms) for each in paper.EXPERIMENTS
}
