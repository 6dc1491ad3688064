# Iridium as ns-2 models it, in its example sat-iridium.tcl and the chapter
# "Satellite Networking in ns" of The ns Manual.
description: "Iridium as in ns-2: 66 satellites in 6 polar planes at 780 km"
duration: 6000s # about one orbit
earth: ns2
seeding: ns2
constellation:
  shells:
    - {planes: 6, per_plane: 11, altitude: 780km, inclination: 86.4, plane_spacing: 31.6, phasing: alternate}
links:
  header: 16
  check_every: 10s
  isl: {rate: 25Mbps, queue: 50, max_latitude: 60}
  ground: {rate: 1.5Mbps, queue: 50, min_elevation: 8.2, handover: follow-plane}
routing: {update: packet, ttl: 32}
