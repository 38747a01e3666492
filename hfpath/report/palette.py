"""The colours of every picture. The first six are told apart with the common colour blindnesses."""

INK = "#1c2430"
MUTED = "#5b6675"
GRID = "#e1e5eb"
COLOURS = (
    *("#0b62a4", "#d55e00", "#00865f", "#a8478b", "#b8860b", "#3fa3dc", "#6b4fbb"),
    *("#6b7280", "#c81e3c", "#7a9a01", "#7b4a2a", "#00b3a4", "#f07fb0", "#000000"),
)
BAND_OPACITY = 0.14
