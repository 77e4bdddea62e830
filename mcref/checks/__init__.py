"""Reasons to doubt a result. A check owns its summary and its thresholds, and may warn or widen.

The interval mean +- t * stderr rests on the central limit theorem, which asks that no few values
matter much. Each check looks for one way in which that fails. None can see a region that was never
sampled. docs/reliability.md lists the warnings, and how often each is right.
"""
