version: 2
walls_m: [[[0, 0], [6, 0], [6, 4], [0, 4], [0, 0]]]
places:
  den: {at_m: [1, 1]}
  hall: {at_m: [4, 1]}
objects:
  cup: {}
arm:
  pick: {action: arm/pick, type: lab_msgs/action/Pick, fields: {name: $object}, cancel_s: 5}
  hand_over: {action: arm/give, type: lab_msgs/Give, progress_field: done, progress_max: 100}
skills:
  lamp:
    confirm: false
    steps: [{topic: lamp, type: std_msgs/msg/Bool, fields: {data: true}}]
  door:
    label: Open the door
    steps:
      - {go_to: hall}
      - {service: unlock, type: std_srvs/srv/Trigger, deadline_s: 5, label: Unlocking}
      - {action: push, type: lab_msgs/action/Push, drives: true}
      - {say: Come in}
      - {wait_s: 2}
      - {task: find, target: cup}
      - come_back
menu:
  - den
  - lamp
  - door
  - {id: tea, task: bring, target: cup}
  - id: more
    label: More
    menu:
      - {id: ouch, label: Pain, icon: pain, say: I am in pain}
      - hall
