# Nav2 (Jazzy) for the simulated robots: a round differential drive with a 2D laser.
# Only what differs from a server's own defaults is here. nav2_bringup.py adds the map, the start
# pose, the robot's radius and speeds, the frames and the topics.
# Time-outs are long, because a simulator and Nav2 often share a small computer.

amcl:
  ros__parameters:
    alpha1: 0.05
    alpha2: 0.05
    alpha3: 0.05
    alpha4: 0.05
    min_particles: 300
    max_particles: 800
    sigma_hit: 0.1
    update_min_d: 0.15
    update_min_a: 0.2
    transform_tolerance: 2.0

map_server:
  ros__parameters: {}

bt_navigator:
  ros__parameters:
    # These four are in milliseconds. Each loop sends feedback, which our tasks node must read.
    bt_loop_duration: 50
    default_server_timeout: 3000
    default_cancel_timeout: 1000
    wait_for_service_timeout: 20000
    transform_tolerance: 1.0
    navigators: [navigate_to_pose]
    navigate_to_pose:
      plugin: nav2_bt_navigator::NavigateToPoseNavigator
    error_code_names: [compute_path_error_code, follow_path_error_code]

planner_server:
  ros__parameters:
    expected_planner_frequency: 1.0
    costmap_update_timeout: 5.0
    planner_plugins: [GridBased]
    GridBased:
      plugin: nav2_navfn_planner::NavfnPlanner
      tolerance: 0.5

controller_server:
  ros__parameters:
    controller_frequency: 15.0
    costmap_update_timeout: 2.0
    failure_tolerance: 1.0
    min_y_velocity_threshold: 0.5
    progress_checker_plugins: [progress_checker]
    progress_checker:
      plugin: nav2_controller::SimpleProgressChecker
      required_movement_radius: 0.3
      movement_time_allowance: 10.0
    goal_checker_plugins: [goal_checker]
    goal_checker:
      plugin: nav2_controller::SimpleGoalChecker
      xy_goal_tolerance: 0.2
      yaw_goal_tolerance: 0.25
    controller_plugins: [FollowPath]
    FollowPath:
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      lookahead_dist: 0.45
      rotate_to_heading_angular_vel: 1.2
      # Each command is limited to a step from the measured speed, which a late odometry holds back.
      max_angular_accel: 8.0
      min_approach_linear_velocity: 0.1
      approach_velocity_scaling_dist: 0.5
      cost_scaling_dist: 0.35
      inflation_cost_scaling_factor: 3.0
      transform_tolerance: 1.0

local_costmap:
  local_costmap:
    ros__parameters:
      update_frequency: 5.0
      publish_frequency: 2.0
      global_frame: odom
      rolling_window: true
      width: 3
      height: 3
      resolution: 0.05
      transform_tolerance: 1.0
      initial_transform_timeout: 300.0
      always_send_full_costmap: true
      plugins: [obstacle_layer, inflation_layer]
      obstacle_layer:
        plugin: nav2_costmap_2d::ObstacleLayer
        observation_sources: scan
        scan:
          data_type: LaserScan
          clearing: true
          inf_is_valid: true
          max_obstacle_height: 2.0
      inflation_layer:
        plugin: nav2_costmap_2d::InflationLayer
        cost_scaling_factor: 3.0
        inflation_radius: 0.7

global_costmap:
  global_costmap:
    ros__parameters:
      update_frequency: 2.0
      publish_frequency: 0.5
      resolution: 0.05
      transform_tolerance: 1.0
      initial_transform_timeout: 300.0
      track_unknown_space: true
      plugins: [static_layer, obstacle_layer, inflation_layer]
      static_layer:
        plugin: nav2_costmap_2d::StaticLayer
        map_subscribe_transient_local: true
      obstacle_layer:
        plugin: nav2_costmap_2d::ObstacleLayer
        observation_sources: scan
        scan:
          data_type: LaserScan
          clearing: true
          inf_is_valid: true
          max_obstacle_height: 2.0
      inflation_layer:
        plugin: nav2_costmap_2d::InflationLayer
        cost_scaling_factor: 3.0
        inflation_radius: 0.7

behavior_server:
  ros__parameters:
    behavior_plugins: [spin, backup, wait]
    spin: {plugin: "nav2_behaviors::Spin"}
    backup: {plugin: "nav2_behaviors::BackUp"}
    wait: {plugin: "nav2_behaviors::Wait"}
    cycle_frequency: 15.0
    transform_tolerance: 1.0

velocity_smoother:
  ros__parameters:
    smoothing_frequency: 20.0
    # The smoother repeats a dead controller's last command for this long, and then brakes.
    velocity_timeout: 0.2
    max_accel: [2.0, 0.0, 4.0]
    max_decel: [-5.0, 0.0, -15.0]

collision_monitor:
  ros__parameters:
    cmd_vel_in_topic: cmd_vel_smoothed
    transform_tolerance: 1.0
    source_timeout: 2.0
    base_shift_correction: false
    polygons: [footprint]
    footprint:
      type: polygon
      action_type: approach
      footprint_topic: local_costmap/published_footprint
      time_before_collision: 1.0
      simulation_time_step: 0.1
      min_points: 3
    observation_sources: [scan]
    scan:
      type: scan

lifecycle_manager:
  ros__parameters:
    autostart: true
    bond_timeout: 10.0
    bond_respawn_max_duration: 120.0
