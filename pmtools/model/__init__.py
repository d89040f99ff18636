"""Plain data that checks itself: what every reader makes and every analysis takes."""
