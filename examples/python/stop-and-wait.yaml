# skyhop run examples/python/stop-and-wait.yaml --allow-exec
extends: beijing-capetown-cbr
name: stop-and-wait
duration: 600s
flows:
  - from: beijing
    to: cape-town
    start: 1s
    source:
      type: process
      sender: [python3, stop_and_wait.py]
      receiver: [python3, stop_and_wait.py]
      size: 1000
      params: {timeout: 0.5}
