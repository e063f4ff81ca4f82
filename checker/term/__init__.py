"""What staff need around the checks: reruns, overrides, and the files that a class's marks go to."""
