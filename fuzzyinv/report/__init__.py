"""What the notebooks show and write: parameters, tables and plots."""
