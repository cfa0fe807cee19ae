"""Compiled local search: tabu search on mean times, and annealing on sampled objectives."""
