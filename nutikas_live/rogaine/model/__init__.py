"""The sport's nouns. Times are whole seconds since 1970; each row's fields are its table's columns."""
