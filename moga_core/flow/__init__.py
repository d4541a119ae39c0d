"""Lead time and work in progress: queueing formulas, and the simulation."""
