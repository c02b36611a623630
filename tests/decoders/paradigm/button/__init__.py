"""A made-up paradigm with no model, no methods and no calibration."""
