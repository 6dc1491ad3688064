# A Starlink subscriber near Victoria, whose traffic reaches the Internet in Seattle.
extends: starlink-service
duration: 60s
terminals:
  - {name: dish, lat: 48.4, lon: -123.4}
  - {name: seattle, lat: 47.6, lon: -122.3, gateway: true}
flows:
  - {name: up, from: dish, to: seattle, source: {type: poisson, rate: 200kbps, size: 200}}
  - {name: down, from: seattle, to: dish, source: {type: poisson, rate: 1Mbps, size: 1000}}
