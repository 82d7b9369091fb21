"""What is sent to the terminal, and every use of Textual's private names."""
