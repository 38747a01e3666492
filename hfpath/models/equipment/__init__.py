"""Traps, filters, tuners and hybrids: nameplates, designs, limits and the test bench."""
