"""The arrow diagram: which part to draw, where it goes, and its SVG."""
