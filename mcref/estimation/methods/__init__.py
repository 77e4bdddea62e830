"""Ways to get the same error from fewer draws, one to a file. base.py has their three roles."""
