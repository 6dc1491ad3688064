# Six neighbouring cities download from far away. A satellite's one downlink has room for two of them,
# and each handover interrupts a terminal for 200 ms.
extends: kuiper-630
duration: 120s
links:
  check_every: 1s
  ground: {handover: highest, interruption: 200ms, rate: 1Mbps, queue: 20}
  gateway: {handover: any, rate: 100Mbps, interruption: 0s}
routing: {update: link-change}
terminals: [Paris, Brussels, Amsterdam, Cologne, Lyon, Zurich, {city: Lagos, gateway: true}]
flows:
  - {from: Lagos, to: Paris, source: &download {type: exponential, rate: 600kbps, mean_on: 2s, mean_off: 1s, size: 1500}}
  - {from: Lagos, to: Brussels, source: *download}
  - {from: Lagos, to: Amsterdam, source: *download}
  - {from: Lagos, to: Cologne, source: *download}
  - {from: Lagos, to: Lyon, source: *download}
  - {from: Lagos, to: Zurich, source: *download}
