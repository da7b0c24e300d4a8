"""The formats that organisers import and export. docs/files.md describes each of them."""
