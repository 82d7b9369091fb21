"""The vocabularies: loading one, browsing its tree and changing its terms."""
