"""What is worked out from finished `Dates`, and only when it is asked for: margins, paths, leeway and hammocks."""
