"""The description of a shop and of a schedule: frozen, and valid once built."""
