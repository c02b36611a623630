# Generated from bci_robot.ros.topic_names.ChunkNotice.
string name
int64 process
int64 descriptor
int64 number
int64 n_channels
int64 n_samples
int64 lost_before
