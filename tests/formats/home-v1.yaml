version: 1
name: Casa
language: pt-BR
walls_m:
  - [[0, 0], [6, 0], [6, 4], [0, 4], [0, 0]]
furniture:
  - {label: Mesa, at_m: [3, 1], size_m: [1.2, 0.8], height_m: 0.75, facing_deg: 30}
user:
  at_m: [0.6, 3]
  place: sala
places:
  sala: {at_m: [1.6, 3]}
  cozinha:
    at_m: [5, 3]
    facing_deg: 90
objects:
  chá:
    label: no
    likely: [cozinha]
    marker: 0
    detected_as: cup
    at_m: [3, 1]
people:
  avó:
    marker: 1
    walks_m: [[4, 3], [5, 1]]
carer: avó
marker_family: apriltag
marker_size_m: 0.12
columns: 3
menu:
  - cozinha
  - chá
  - {id: chamar, label: Chamar, icon: carer, task: help, target: avó}
phrases: [Obrigada]
words: {}
