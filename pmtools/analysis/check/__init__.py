"""Whether the logic of a schedule is sound enough for its floats to be believed."""
