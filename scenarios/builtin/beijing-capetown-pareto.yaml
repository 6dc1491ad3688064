# The study of Pan, Wang and Li on background traffic and satellite network performance.
extends: iridium
description: Pareto ON/OFF traffic from Beijing to Cape Town over Iridium (Pan et al.)
duration: 5000s
seed: 1
terminals:
  - {name: beijing, lat: 39, lon: 116}
  - {name: cape-town, lat: -34, lon: 18}
flows:
  - from: beijing
    to: cape-town
    start: 1s
    source: {type: pareto, rate: 1000kbps, size: 120, mean_on: 500ms, mean_off: 500ms, shape: 1.4}
