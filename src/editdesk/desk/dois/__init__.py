"""Minting DOIs at DataCite, and keeping what it holds in step with the public catalogue."""
