"""What every layer needs: errors, results, tables, formulas, limits on input and the cache."""
