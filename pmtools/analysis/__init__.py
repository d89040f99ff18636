"""Dates, floats and what follows from them. Nothing here touches a file or prints."""
