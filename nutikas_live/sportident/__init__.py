"""SPORTident: cards that are read out, and radios, as a source of visits."""
