# The contact of one electrode.

string name
string state  # good, noisy, mains, flat, railed or missing.
float64 rms_uv
