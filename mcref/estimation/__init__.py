"""From a question to an Estimate. All the public names here are exported by `mcref`.

methods/       ways to choose points, to weight them, and to correct their means; a file each
questions/     what users call: which columns to average, and what to make of the means
estimator.py   a question and a method together: a stream of uniforms to a block of values
pipeline.py    those values to means, the means to an answer
audit/         which of the checks bear on that answer
replay.py      for a question that needs ranks: keep the values, and average them afterwards
learning/      what Adaptive and Vegas work with
simulating/    keep everything, and ask afterwards
driver.py      how many draws to spend
finding.py     what the draws so far say, from which result.py's Estimate is made
"""
