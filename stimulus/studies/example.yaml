# A study for bci-robot. docs/research/studies.md explains each key.
version: 1
name: caution

# Each is a profile's name. Add people at the end: their place decides their order of conditions.
participants: [p01, p02, p03, p04, p05]

# Any setting, for all conditions or for one: paradigm, method, stimulus.flash_period_s ...
settings:
  caution: balanced
conditions:
  quick: {caution: quick}
  careful: {caution: careful}

order: counterbalanced # or seeded, or listed
seed: 1
blocks: 1 # of each condition

# What a block asks for: an icon, ICON:no (decline it), ICON:stop (stop it) or say:TEXT (copy it).
errands: [kitchen, "carer:stop"]
limit_s: 300
stop_after_s: 3
idle_periods: 1
idle_s: 30
rest_s: 20

questions:
  - {id: workload, text: "How hard did you have to work?", scale: [1, 7], ends: [Not at all, Very hard]}
  - {id: fatigue, text: "How tired are you now?", scale: [1, 7], ends: [Fresh, Exhausted]}
