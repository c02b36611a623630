"""From EEG to a decision: estimators, evidence, stopping and model files."""
