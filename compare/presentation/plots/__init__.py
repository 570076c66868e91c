"""Plots. Each drawing function takes the axes to draw on; nothing here needs a display."""
