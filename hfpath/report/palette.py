"""The colours of every picture. The series are told apart with any common colour blindness."""

INK = "#1c2430"
MUTED = "#5b6675"
GRID = "#e1e5eb"
COLOURS = ("#0b62a4", "#d55e00", "#00865f", "#a8478b", "#b8860b", "#3fa3dc", "#6b4fbb", "#6b7280")
