version: "2"
linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, errorlint, gocritic, intrange, misspell, nilerr, revive, unconvert, unparam, usestdlibvars, wastedassign]
  settings:
    misspell: {locale: UK, ignore-rules: [analyze, color, colors, center, serialize, gray, license]}
    errcheck:
      # Output goes through buffers whose Flush reports the first error.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    depguard:
      rules:
        all: {deny: [{pkg: unsafe, desc: skyhop is plain Go}]}
formatters:
  enable: [gofmt, goimports]
run:
  build-tags: [conformance]
  allow-serial-runners: true
