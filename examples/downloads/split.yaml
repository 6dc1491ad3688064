# A download over a lossy cable and a geostationary satellite, through two proxies.
extends: geostationary
duration: 300s
terminals:
  - {name: server, ground: none}
  - {name: hub, lat: 51, lon: 0, gateway: true}
  - {name: dish, lat: 6, lon: 3, gateway: true}
  - {name: laptop, ground: none}
links:
  ground: {rate: 10Mbps, queue: 400}
  cables:
    - {between: [server, hub], delay: 3ms, rate: 100Mbps, loss: 0.5%}
    - {between: [dish, laptop], delay: 1ms, rate: 100Mbps}
flows:
  - {from: server, to: laptop, source: {type: tcp, algorithm: cubic, size: 1448, delayed_ack: true, bytes: 20MB, proxies: [hub, dish]}}
