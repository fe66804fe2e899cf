"""Fuzzy numbers, their defuzzifiers and the extension principle. Knows no inventory."""
