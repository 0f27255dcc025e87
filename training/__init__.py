"""Trains the network of the adaptive method. See docs/model.md."""
