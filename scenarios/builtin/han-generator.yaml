# The experiment of Han, Jung, Lee and Kim, "Implementation and Performance Evaluation of
# Self-Similar Traffic Generator Using OPNET". They measure H = 0.875 by variance-time:
#
#   skyhop traffic han-generator --bin 100us | skyhop hurst - --min-scale 100 --max-scale 600
#
# The paper has no network, so this one is Iridium with links wide enough for the source.
# It does not say at which load it measured H, or for how long.
extends: beijing-capetown-pareto
description: Han et al.'s generator, 200 Pareto ON/OFF sources on a 1 Gb/s line
duration: 100s
seeding: hashed
links:
  isl: {rate: 2Gbps}
  ground: {rate: 2Gbps}
flows:
  - from: beijing
    to: cape-town
    source: {type: self-similar, sources: 200, rate: 1Gbps, load: 0.5, shape_on: 1.2, shape_off: 1.1, size: {type: ip-mix}}
