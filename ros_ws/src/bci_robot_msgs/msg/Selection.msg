# The answer to a menu. One selection may be a mistake: it is not yet a confirmed wish.

std_msgs/Header header  # When the last sample that it rests on was taken.
int64 menu_id
string item_id  # Empty for an abstention.

# Of the item. For an abstention, that the person was attending to nothing.
float64 probability

# The last round's probability of each item, in the menu's order. Items that were stimulated as one
# group share its probability evenly, and what is missing from 1 fell on no item.
# It is empty where no decoder of ours weighed the items.
float64[] probabilities

bool supplied  # It came from another node, not from our decoder.
