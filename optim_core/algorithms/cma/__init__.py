"""The parts of CMA-ES that lie beneath its steps, which are in `cmaes.py`."""
