"""The one setting that trades speed against wrong selections."""

CERTAINTY: dict[str, float] = {"quick": 0.8, "balanced": 0.0, "careful": 0.999}
"""`Question.certainty` for each caution; 0 leaves it to the method."""
