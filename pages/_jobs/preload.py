"""Importing this readies a process for any job. Processes forked from it start ready."""

import gc

from optim_core.islands.crews import usable_cores
from optim_core.islands.warm_up import warm_up
from optim_core.problems.problems_file import load_problems_file
from pages import compare, learn, papers, scaling  # noqa: F401 (jobs then find them imported)
from pages._explore.work import rehearse
from pages._learn.course import course

load_problems_file()
warm_up()
usable_cores()
rehearse()
course()
gc.freeze()  # or each child's first collection would copy every page of memory
