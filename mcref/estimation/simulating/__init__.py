"""Run a model once, then ask it anything.

simulate.py    the run, which keeps every input and output
simulation.py  its result, whose figures replay those draws
spread.py      the two figures that no other question has: the sd, and a range of outcomes
export.py      the draws as a CSV file
"""
