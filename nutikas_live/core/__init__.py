"""What every part uses: the clock, ids, errors, translations, validation, rate limits and background tasks."""
