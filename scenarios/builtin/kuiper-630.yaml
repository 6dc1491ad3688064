# The first shell of Kuiper's FCC filing of 2019, as Hypatia simulates it (Kassing et al.,
# "Exploring the 'Internet from space' with Hypatia", IMC 2020). The rates and queues are
# those of Hypatia's experiments, not Kuiper's own.
description: "Kuiper's first shell as in Hypatia: 1156 satellites at 630 km"
duration: 200s
epoch: 2000-01-01T00:00:00Z
constellation:
  shells:
    - {planes: 34, per_plane: 34, mean_motion: 14.80, inclination: 51.9, phasing: alternate}
links:
  check_every: 100ms
  isl: {rate: 10Mbps, queue: 100}
  ground: {rate: 10Mbps, queue: 100, max_range: 1260km, handover: any}
routing: {update: 100ms}
