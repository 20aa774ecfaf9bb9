"""Independent transcriptions of the formulas, with dense matrices and no short cuts."""
