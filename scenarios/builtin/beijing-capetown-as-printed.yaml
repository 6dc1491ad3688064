# Pan, Wang and Li's text puts Beijing at 116°E, but the trace that they print has it
# at longitude -116, in Nevada. This scenario gives the lines of that trace.
extends: beijing-capetown-pareto
description: The Pareto study with Beijing at longitude -116, as in the paper's trace
terminals:
  - {name: beijing, lat: 39, lon: -116}
  - {name: cape-town, lat: -34, lon: 18}
