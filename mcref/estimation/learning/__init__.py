"""What the methods that learn, Adaptive and Vegas, work with.

pilot.py       the points that they may spend, and the map that they hand back
goals.py       what a question wants them to aim at
gaussians.py   mixtures of normal laws, and how Adaptive fits one
clusters.py    weighted k-means, which finds the parts of that mixture
splines.py     the smooth curve through the edges that Vegas finds
"""
