"""The neutral form of a result, which every renderer takes. A `story` is made of the other three."""
