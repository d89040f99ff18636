"""The time-cost trade-off: simplifying the problem, and solving it."""
