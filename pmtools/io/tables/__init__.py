"""Schedules kept as tables: workbooks, CSV and DataFrames."""
