# Where the conversation with the person stands.

std_msgs/Header header

# setting_up, asleep, choosing, confirming, executing, checking_in, stopping, reporting, spelling,
# answering, confirming_answer, recovering or ended.
string state

string subject  # The id of the item that is being confirmed, carried out or reported on.
string prompt  # What the person can do now, in their language.
