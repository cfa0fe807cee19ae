"""What a schedule does: the SimPy shop, its compiled replay and the oracle over both."""
