"""Whether a schedule will hold: estimates with intervals, risk and comparisons."""
