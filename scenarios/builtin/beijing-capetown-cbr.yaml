# The other half of Pan, Wang and Li's study. The source sends all the time at the rate
# that the Pareto source has while ON, so its mean rate is twice as high.
extends: beijing-capetown-pareto
description: Constant-rate traffic from Beijing to Cape Town over Iridium (Pan et al.)
flows:
  - from: beijing
    to: cape-town
    start: 1s
    source: {type: cbr, rate: 1000kbps, size: 120}
