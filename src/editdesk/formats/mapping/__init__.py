"""What all formats share in mapping their values to our fields and back."""
