"""Test statistics with their design and settings fixed. Each maps a batch of series to values."""
