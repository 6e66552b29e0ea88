"""Results as tables, charts, maps and pages."""
