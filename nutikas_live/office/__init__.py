"""The race office: courses and entries from files, printing, and exports. docs/files.md describes the formats."""
