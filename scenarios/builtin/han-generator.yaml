# The experiment of Han, Jung, Lee and Kim, "Implementation and Performance Evaluation of
# Self-Similar Traffic Generator Using OPNET". They measure H = 0.875 by variance-time:
#
#   skyhop traffic han-generator --bin 10ms | skyhop hurst -
#
# The load is the one that the shortest OFF period in their table 2 implies, and the duration
# gives the 10,000 bins of their figure 5. The paper has no network, so this one is Iridium
# with links wide enough for the source.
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
