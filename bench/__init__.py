"""The benchmark of adaptivebc. `python -m bench --help` lists what it measures."""
