web: nutikas-live serve --host 0.0.0.0
