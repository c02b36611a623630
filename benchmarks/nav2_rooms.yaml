# Two small rooms, so that runs against the real Nav2, in real time, are short.
version: 1
name: Two rooms
walls_m:
  - [[0, 0], [8, 0], [8, 5], [0, 5], [0, 0]]
  - [[5, 0], [5, 2.0]]
  - [[5, 3.2], [5, 5]]
  - [[0, 3.4], [1.6, 3.4], [1.6, 5]]
furniture:
  - {label: Shelf, at_m: [0.25, 2.6], size_m: [0.4, 0.8], height_m: 0.8}
  - {label: Bed, at_m: [6.0, 0.85], size_m: [1.9, 1.6], height_m: 0.5}
user: {place: armchair}
places:
  armchair: {at_m: [1.2, 1.0]}
  table: {at_m: [2.6, 1.0], facing_deg: 180}
  middle: {at_m: [2.6, 2.4], facing_deg: 180}
  rug: {at_m: [3.2, 3.9], facing_deg: 90}
  bedroom: {at_m: [6.0, 2.6]}
objects:
  cup: {likely: [middle], at_m: [0.3, 2.6]}
  bag: {likely: [rug], at_m: [3.2, 3.9]}
people:
  carer: {likely: [armchair], walks_m: [[4.0, 0.9]]}
  friend: {likely: [bedroom], walks_m: [[7.4, 2.3], [7.3, 4.3], [5.8, 4.3], [7.3, 4.3]]}
carer: carer
menu: [table, middle, rug, bedroom, cup, carer, friend]
