# One download from London to Lagos, with a handover every 15 s.
extends: kuiper-630
duration: 60s
links:
  check_every: 1s
  slots: {length: 15s}
  ground: {handover: scheduled, interruption: 50ms, rate: 5Mbps, queue: 200}
routing: {update: link-change}
terminals: [London, Lagos]
flows: [{from: London, to: Lagos, source: {type: tcp, algorithm: cubic}}]
