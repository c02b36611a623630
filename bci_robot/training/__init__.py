"""Motor-imagery training: cued practice, the paddle game and the tree speller.

It runs in one process, so its messages never become ROS interfaces.
"""
