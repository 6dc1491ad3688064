# The first shell of SpaceX's FCC filing SAT-MOD-20190830-00087, as Hypatia simulates it
# (Kassing et al., "Exploring the 'Internet from space' with Hypatia", IMC 2020). The rates
# and queues are those of Hypatia's experiments, not Starlink's own.
description: "Starlink's first shell as in Hypatia: 1584 satellites at 550 km"
duration: 200s
epoch: 2000-01-01T00:00:00Z
constellation:
  shells:
    - {planes: 72, per_plane: 22, mean_motion: 15.19, inclination: 53, phasing: alternate}
links:
  check_every: 100ms
  isl: {rate: 10Mbps, queue: 100}
  ground: {rate: 10Mbps, queue: 100, min_elevation: 25, handover: any}
routing: {update: 100ms}
