"""Results for people: words, screens, plots and pages."""
