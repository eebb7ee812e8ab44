"""Which tests count, and each model's ratios on them."""
