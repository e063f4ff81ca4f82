"""Run with `python3 -m unittest discover -s checker/tests -t .` in the checkout."""
