"""Repeated runs of algorithms over scenarios, and the statistics that compare them."""
