# An errand that the robot was given. Its last message has another state than RUNNING.

string RUNNING=running
string SUCCEEDED=succeeded
string FAILED=failed
string STOPPED=stopped

std_msgs/Header header
string id
string task  # Such as go, find, follow, help or dock.
string target  # An id of the home file.
string state
string phase  # While it runs: going, searching, following, paused and so on.
string place  # Where the robot is heading, or where it found what it sought.
float64 remaining_m  # Of the present leg; 0 if unknown.
float64 remaining_s
string reason  # Why it failed or fell short, such as no_path.
string message  # The outcome in plain English.
