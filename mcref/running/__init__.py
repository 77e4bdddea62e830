"""Blocks, executors, progress and checkpoints. Nothing here knows a method or a question.

job.py         what the runner is asked to do: a stream of uniforms to a summary, block by block
calls.py       calling the user's function on a block, and checking what comes back
settings.py    the options that every run takes (options.pyi tells type checkers)
runner.py      runs the blocks, and merges their summaries in order
in_flight.py   ... on threads, processes or a cluster
progress.py    ... and says how far it has come
executors.py   sees first that the job can reach those workers
checkpoint.py  saves that work, in the form of storage.py, through files.py
identity.py    tells whether saved work is of this very problem
"""
