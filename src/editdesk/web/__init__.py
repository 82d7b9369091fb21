"""The public site, the third face. It has no logins, and reads the desk only as a guest."""
