"""The ID registry: matching and registering works, and the operators' rulings."""
