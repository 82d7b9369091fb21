"""What is known of a file besides its bytes: its access and description, and what reading it found."""
