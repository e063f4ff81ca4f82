"""Keeps a student's code from the network, and from every file that is not its own."""
