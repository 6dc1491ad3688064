# skyhop run examples/python/cbr.yaml --allow-exec
extends: beijing-capetown-cbr
name: python-cbr
duration: 60s
flows:
  - from: beijing
    to: cape-town
    start: 1s
    source: {type: process, sender: [python3, cbr.py], rate: 1000kbps, size: 120, trace_type: cbr}
