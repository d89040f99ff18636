"""The activity-on-arc network of a schedule."""
