"""Overhead lines, cables and coax: their construction, constants, modes and corona."""
