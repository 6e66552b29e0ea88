"""Each module sets our figures beside published ones: `section()` returns its part of docs/validation.md."""
