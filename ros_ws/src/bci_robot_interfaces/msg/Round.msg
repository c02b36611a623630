# Generated from bci_robot.messages.stimulus.Round.
int64 id
string paradigm
Option[] options
string device
int64 columns
float64 lead_s
float64 max_s
string cue
int64 offer_id
string stimulus
float64 lead_brightness
Code[] codes
int64 agreed
int64 must_agree
