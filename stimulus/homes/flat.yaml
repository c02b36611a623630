# An example flat. Positions are [x, y] in metres in the map's frame.
# Check your changes with: bci-robot home check FILE
version: 2
name: Example flat
language: en

# Each wall is a line through its corners; a gap between two walls is a door.
# With a robot of your own, replace walls_m and furniture by its Nav2 map:  map: my_map.yaml
walls_m:
  - [[0, 0], [10, 0], [10, 8], [0, 8], [0, 0]]
  - [[6, 0], [6, 2.4]]
  - [[6, 3.5], [6, 4.5]]
  - [[0, 4.5], [4.6, 4.5]]
  - [[5.7, 4.5], [6.3, 4.5]]
  - [[7.4, 4.5], [10, 4.5]]
  - [[4.5, 4.5], [4.5, 5.2]]
  - [[4.5, 6.3], [4.5, 8]]
  - [[7.5, 4.5], [7.5, 5.7]]
  - [[7.5, 6.8], [7.5, 8]]

furniture:
  - {label: Sofa, at_m: [3.2, 0.5], size_m: [2.2, 0.9], height_m: 0.8}
  - {label: Coffee table, at_m: [3.2, 1.6], size_m: [1.0, 0.5], height_m: 0.45}
  - {label: Shelves, at_m: [2.0, 4.25], size_m: [1.8, 0.4], height_m: 1.8}
  - {label: Worktop, at_m: [9.65, 2.25], size_m: [0.6, 4.4], height_m: 0.9}
  - {label: Table, at_m: [7.5, 0.7], size_m: [1.4, 0.9], height_m: 0.75}
  - {label: Bed, at_m: [1.1, 6.6], size_m: [2.1, 1.6], height_m: 0.55}
  - {label: Drawers, at_m: [3.2, 7.7], size_m: [1.2, 0.5], height_m: 0.8}
  - {label: Bath, at_m: [9.55, 6.9], size_m: [0.8, 2.1], height_m: 0.6}

# Where the user sits, and the place to which the robot comes back to report.
user: {at_m: [0.8, 2.4], place: armchair}

# Where the robot can be sent. `bci-robot place NAME` adds its present pose to these.
places:
  armchair: {label: Armchair, at_m: [1.8, 2.6], facing_deg: 180}
  living_room: {label: Living room, at_m: [4.3, 2.8], facing_deg: 180}
  kitchen: {label: Kitchen, at_m: [8.1, 2.6]}
  bedroom: {label: Bedroom, at_m: [3.2, 6.0], facing_deg: 180}
  hall: {label: Hall, at_m: [6.0, 6.0], facing_deg: 90}
  bathroom: {label: Bathroom, at_m: [8.3, 6.2]}

# The robot looks in the likely places. Only the simulators read at_m and walks_m.
objects:
  biscuits: {label: Biscuits, likely: [kitchen, living_room], marker: 0, at_m: [7.5, 0.9]}
  cereal: {label: Cereal, likely: [kitchen], marker: 1, at_m: [9.5, 3.6]}
  drink: {label: Drink, likely: [kitchen, living_room], marker: 2, at_m: [9.5, 1.8]}
  phone: {label: Phone, likely: [living_room, bedroom], marker: 3, at_m: [1.9, 6.6]}
  remote: {label: Remote, likely: [living_room], marker: 4, at_m: [3.4, 1.7]}
  medicines: {label: Medicines, likely: [bedroom, bathroom], marker: 5, at_m: [3.2, 7.6]}

people:
  carer:
    label: Carer
    likely: [kitchen, hall]
    marker: 10
    walks_m: [[8.7, 3.6], [8.7, 1.7], [6.8, 1.9], [6.8, 5.4]]
  partner:
    label: Partner
    likely: [bedroom, hall]
    marker: 11
    walks_m: [[2.7, 5.2], [3.8, 6.9], [5.6, 7.2]]
  friend:
    label: Friend
    likely: [living_room, hall]
    marker: 12
    walks_m: [[5.2, 0.9], [5.3, 3.7], [3.6, 3.7]]

# Whom the robot fetches when the user calls for help.
carer: carer

# The icons, row by row. The long form is {id: gran, label: Gran, icon: gran.jpg, target: friend}.
columns: 5
menu:
  - biscuits
  - cereal
  - drink
  - kitchen
  - living_room
  - bedroom
  - carer
  - partner
  - friend
  - phone
  - remote
  - medicines
  - id: answers
    label: Answers
    # Each is spoken after one selection.
    menu:
      - {id: answer_yes, say: "Yes", icon: "yes"}
      - {id: answer_no, say: "No", icon: "no"}
      - {id: pain, label: Pain, say: I am in pain}
      - {id: thirsty, label: Thirsty, say: I am thirsty, icon: drink}
      - {id: move, label: Move me, say: Please move me}
      - {id: thanks, say: Thank you}
  - id: bring
    label: Bring me
    # The robot asks someone to put it on its tray.
    menu:
      - {id: bring_drink, task: bring, target: drink}
      - {id: bring_biscuits, task: bring, target: biscuits}
      - {id: bring_phone, task: bring, target: phone}
      - {id: bring_remote, task: bring, target: remote}

# Offered whole by the speller.
phrases:
  - Thank you
  - I am in pain
  - I am too hot
  - I am too cold
  - Please move me
  - I need the toilet
