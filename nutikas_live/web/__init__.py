"""HTTP: routing, parsing, errors, headers, pages and assets. Knows no account and no sport."""
