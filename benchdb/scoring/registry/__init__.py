"""Finding models, and knowing exactly which version of each is at hand."""
