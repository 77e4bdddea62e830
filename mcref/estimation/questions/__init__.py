"""What users call, a file each. `mcref` exports them."""
