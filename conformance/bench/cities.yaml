# Give it terminals with --set terminals.file=top_100_cities.txt.
extends: starlink-550
duration: 100s
links:
  check_every: 10s
  isl: {rate: 1Gbps}
  ground: {rate: 1Gbps}
routing: {update: 10s}
flows: [{pairs: permutation, source: {type: cbr, rate: 10Mbps, size: 1500}}]
