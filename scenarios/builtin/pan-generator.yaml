# The generator in section 3 of Pan, Wang and Li, "Background Traffic Simulation and its
# Application in Satellite Network Performance Analysis". They measure H = 0.728 by wavelets:
#
#   skyhop traffic pan-generator --bin 1ms | skyhop hurst -
#
# The paper gives the sources, the load, the sizes and a run of 100,000 packets. The shape
# is that of its satellite study, and the line's rate only sets the unit of time.
extends: beijing-capetown-pareto
description: Pan et al.'s generator, 128 Pareto ON/OFF sources at load 0.3
duration: 20.85s # 100,000 packets of 782 bytes at 30 Mb/s
seeding: hashed
links:
  isl: {rate: 200Mbps}
  ground: {rate: 200Mbps}
flows:
  - from: beijing
    to: cape-town
    source:
      {type: self-similar, sources: 128, rate: 100Mbps, load: 0.3, shape_on: 1.4, shape_off: 1.4, size: {type: uniform, min: 64, max: 1500}}
