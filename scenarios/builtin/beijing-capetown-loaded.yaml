# In Pan, Wang and Li's study the one flow never fills a link, so nothing queues. Here it shares
# Beijing's 1.5 Mb/s uplink with self-similar traffic. Flow 0 offers the same packets as before.
extends: beijing-capetown-pareto
description: The Pareto study with self-similar background traffic, so that queues form
flows:
  - from: beijing
    to: cape-town
    start: 1s
    source: {type: pareto, rate: 1000kbps, size: 120, mean_on: 500ms, mean_off: 500ms, shape: 1.4}
  - from: beijing
    to: cape-town
    source: {type: self-similar, sources: 128, rate: 1Mbps, load: 0.2, hurst: 0.8, size: {type: ip-mix}}
