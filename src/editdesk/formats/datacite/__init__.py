"""Writes DataCite XML, and the format that OpenAIRE built on it. `dublin_core` reads both."""
