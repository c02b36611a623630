# One thing that the person can select.

string id
string label
string icon  # The name of a shipped icon, such as drink. Without one, the label is shown large.
