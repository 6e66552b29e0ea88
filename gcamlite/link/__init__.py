"""Plant results turned into the table of parameters that the market reads."""
