"""Primavera P6 XER files."""
