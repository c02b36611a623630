# Generated from bci_robot.messages.stimulus.FlashPlan.
int64 round_id
int64 first_slot
Slot[] slots
float64 period_s
float64 lit_s
