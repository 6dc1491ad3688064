# Give it satellites with --set constellation.elements=starlink.tle.
duration: 600s
links:
  check_every: 1s
  isl: {pattern: nearest}
  ground: {min_elevation: 25}
routing: {update: 1s}
terminals: [{city: London, country: GB}, {city: New York City, name: new-york}]
flows: [{from: London, to: new-york, source: {type: cbr, rate: 1Mbps, size: 1500}}]
