"""The search for the best plan. It imports the problem above it.

A problem is solved by its `dates`, by the `spacing` of its events or, as a `milp`, by its durations. Each is only a
relaxation: the engine judges every answer.
"""
