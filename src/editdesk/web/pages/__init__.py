"""The pages that people read. Each gathers what its template shows."""
