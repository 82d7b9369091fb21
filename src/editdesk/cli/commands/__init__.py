"""A module for each section of the help. Commands import the desk inside their functions, to keep the help quick."""
