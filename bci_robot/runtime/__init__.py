"""The component, the loop that runs components, background jobs and the error that users see."""
