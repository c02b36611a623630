version: 2
walls_m: [[[0, 0], [6, 0], [6, 4], [0, 4], [0, 0]]]
places:
  den: {at_m: [1, 1]}
  hall: {at_m: [4, 1]}
menu:
  - den
  - id: more
    label: More
    menu:
      - {id: ouch, label: Pain, icon: pain, say: I am in pain}
      - hall
