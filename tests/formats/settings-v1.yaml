version: 1
user: Zoë
home: flat.yaml
paradigm: hybrid
caution: careful
eeg:
  board: cyton
  channels: [Fz, Cz, Pz, P3, P4, PO7, Oz, PO8]
stimulus:
  flash_period_s: 0.25
page:
  port: 9000
