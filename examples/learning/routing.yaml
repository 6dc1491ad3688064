# Twenty cities each send to one other, over links that two flows can overload. The seed picks the pairs.
extends: iridium
duration: 10s
seeding: hashed
links:
  isl: {rate: 2Mbps, queue: 30}
  ground: {rate: 10Mbps, shared: false}
routing: {update: 100ms}
terminals: [Tokyo, Delhi, Sao Paulo, Mexico City, Cairo, New York, Buenos Aires, Istanbul, Manila, Lagos,
  Los Angeles, Paris, Jakarta, Lima, Johannesburg, Nairobi, Sydney, Toronto, Moscow, Santiago]
flows: [{pairs: permutation, source: {type: poisson, rate: 800kbps, size: 1000}}]
