"""Other programs' files, which the optional MPXJ library converts to a format that pmtools reads."""
