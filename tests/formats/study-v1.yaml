version: 1
name: timing
participants: [p01, p02]
settings:
  caution: careful
conditions:
  fast:
    stimulus: {flash_period_s: 0.125, flash_lit_s: 0.06}
  slow: {stimulus.flash_period_s: 0.25}
order: counterbalanced
seed: 3
blocks: 2
errands: [kitchen, "carer:stop", "say: good  day"]
limit_s: 240
stop_after_s: 4
idle_periods: 1
idle_s: 45
rest_s: 20
questions:
  - {id: fatigue, text: "How tired are you?", scale: [0, 10], ends: [Fresh, Exhausted]}
