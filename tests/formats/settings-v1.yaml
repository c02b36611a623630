version: 1
user: Zoë
home: flat.yaml
paradigm: hybrid
method: default
caution: careful
models: [p300.model, ssvep.model]
record: false
link_timeout_s: 0.5
eeg:
  board: cyton
  channels: [Fz, Cz, Pz, P3, P4, PO7, Oz, PO8]
  serial_port: /dev/ttyUSB0
  mac_address: "00:00:00:00:00:01"
  serial_number: "007"
  ip_address: 127.0.0.1
  ip_port: 6677
  ip_protocol: tcp
  other_info: other
  timeout_s: 15
  commands: [x1060110X]
  file: session-1.bcirec
  master_board: cyton
  lsl_name: amplifier
  lsl_unit: uV
  lsl_markers: true
stimulus:
  flash_pattern: single
  flash_period_s: 0.25
  flash_lit_s: 0.08
  adaptive: false
  flicker_on: screen
  frequencies_hz: [6.67, 7.5, 12]
page:
  host: localhost
  port: 9000
  open_browser: false
  speak: false
  lag_s: 0.03
  patch: true
leds:
  port: auto
  brightness_percent: 20
  duty_percent: 40
robot:
  kind: gazebo
  speed_up: 2
  max_linear_m_s: 0.3
  max_angular_rad_s: 1
  follow_distance_m: 1.5
  min_score: 0.7
  faults: [blocked_once]
simulation:
  speed: 2
  seed: 3
  person: p01
  strength: 1.5
  lapse_share: 0.1
  ask: [kitchen]
