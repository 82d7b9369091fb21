"""The registry: cases that wait for a ruling or an answer, and requests to match or register."""
