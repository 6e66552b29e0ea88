"""Users' files in, clean labelled data out; and output files that appear whole or not at all."""
