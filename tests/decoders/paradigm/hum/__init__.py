"""A made-up paradigm with a model: attending to "humN" makes channel N hum."""
