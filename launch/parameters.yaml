# The parameters of every node: copy this file, edit it, and pass it as params_file.
# Any setting may go here; those not commented out are the defaults. Both hosts need the same file.
/**:
  ros__parameters:
    # home: my_home.yaml
    # user: participant-1
    # paradigm: p300
    # link_timeout_s: 0.35
    # eeg:
    #   board: cyton
    #   serial_port: /dev/ttyUSB0
    robot:
      # namespace: robot1
      max_linear_m_s: 0.5
      max_angular_rad_s: 1.5
    wiring:
      map_frame: map
      base_frame: base_link
      navigate_action: navigate_to_pose
      spin_action: spin
      goal_update_topic: goal_update
      odometry_topic: odom
      tf_topic: /tf
      tf_static_topic: /tf_static
      detections_topic: detections
      detections_y_up: false
      velocity_in_topic: cmd_vel_ungated
      velocity_out_topic: cmd_vel
      velocity_type: auto
      image_topic: camera/image_raw
      camera_info_topic: camera/camera_info
