"""Every value that components exchange. This package imports nothing else of ours."""
