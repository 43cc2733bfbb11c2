"""Pure array functions: the equations of the source papers."""
