"""Answering and counting the questions put to a view."""
