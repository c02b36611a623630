"""A lab's own decoders and task. pyproject.toml tells bci-robot where they are."""
