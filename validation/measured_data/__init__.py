"""Turns the published sources of the measured cases into the files that thalweg reads."""
