# What the person can select now. It replaces the menu before it, and is answered only once.

std_msgs/Header header
int64 id
string purpose  # wake, choose, confirm, stop or spell.
MenuItem[] items  # In reading order. There are none while nothing can be selected.
