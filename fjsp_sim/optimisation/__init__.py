"""The search for schedules: N-MOSFJ, its baselines and their parts."""
