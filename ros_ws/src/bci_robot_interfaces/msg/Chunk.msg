# Generated from bci_robot.messages.eeg.Chunk.
float64[] data_uv
int64[] data_uv_shape
float64[] times_s
int64[] times_s_shape
int64 lost_before
