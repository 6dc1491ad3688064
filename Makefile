# demo and test need only Go and make.
export CGO_ENABLED = 0
LINT_VERSION = v2.15.0
LINT = bin/golangci-lint
CESIUM_VERSION = 20.0.1
FUZZTIME = 1m
VERSION = $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
SET_VERSION = -X github.com/skyhop/skyhop/cmd/skyhop/cli.version
PLATFORMS = linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64

PYTHON = python3
PYTHON_TOOLS = bin/python/bin
WHEELS = $(CURDIR)/dist

.PHONY: build demo test lint python-env python-lint python-test wheel cesium conformance bench profile fuzz dist record-release clean

# A first build compiles every library. Less collecting and no debugging tables take a seventh off that.
build:
	GOGC=400 go build -gcflags=all=-dwarf=false -ldflags=-w -o bin/ ./cmd/skyhop

# The main study, with its plots and its page in out/.
demo: build
	@echo "Simulating the main study. Its tables, plots and map will be in out/report.html."
	bin/skyhop compare beijing-capetown-pareto beijing-capetown-cbr --replications 20 --brief --out out

test:
	go test ./...

lint: $(LINT)
	go vet -tags conformance ./...
	$(LINT) run

$(LINT):
	GOBIN="$(CURDIR)/bin" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

# The Python package's libraries and tools, from conda-forge.
python-env: $(PYTHON_TOOLS)/ruff

$(PYTHON_TOOLS)/ruff:
	micromamba create --yes --quiet --prefix "$(CURDIR)/bin/python" --channel conda-forge \
		python=3.12 pandas networkx gymnasium matplotlib-base nbclient ipykernel pytest ruff mypy pandas-stubs

python-lint: python-env
	$(PYTHON_TOOLS)/ruff check .
	$(PYTHON_TOOLS)/ruff format --check python examples/learning conformance/bench
	cd python && ../$(PYTHON_TOOLS)/mypy

python-test: python-env build
	cd python && ../$(PYTHON_TOOLS)/python -m pytest --quiet

# The wheel for this machine. It needs pip, setuptools and wheel.
wheel:
	$(PYTHON) -m pip wheel --quiet --no-deps --no-index --no-build-isolation --wheel-dir "$(WHEELS)" ./python
	rm -rf python/build python/skyhop.egg-info

# Cesium's engine, from npm, for the test of the CZML export. This version runs on Node.js 20.
cesium:
	npm install --prefix bin/cesium --no-save --no-package-lock --ignore-scripts --no-audit --no-fund @cesium/engine@$(CESIUM_VERSION)

# Tests against other programs. One that is missing is skipped, unless CI is set.
conformance:
	go test -tags conformance -count 1 -timeout 15m ./conformance ./sim/internal/radio
	go test -count 1 -run TheManual ./cmd/skyhop -console
	go test -tags conformance -count 1 -run Gnuplot ./cmd/skyhop/internal/report/figure

# PARTS picks some of: ns2 ns3 features gigabit pipe analyze paths designs starlink service subscribers optimum passes stores protocol python devs cores growth emulate.
bench: build
	go build -o bin/ ./conformance/bench
	cd conformance/bench && ../../bin/bench ../../bin/skyhop $(PARTS)

# Renews the profile that guides the compiler.
profile:
	mkdir -p bin
	go test ./sim -run '^$$' -bench . -benchtime 3s -o bin/sim.test -cpuprofile bin/sim.prof
	go test ./cmd/skyhop/internal/analyze -run '^$$' -bench . -benchtime 10s -o bin/analyze.test -cpuprofile bin/analyze.prof
	go tool pprof -proto -output cmd/skyhop/default.pgo bin/sim.prof bin/analyze.prof

fuzz:
	@set -e; for file in $$(grep -rl --include '*_test.go' '^func Fuzz' .); do \
		for target in $$(sed -n 's/^func \(Fuzz[A-Za-z0-9]*\).*/\1/p' $$file); do \
			echo "$$target in $$file"; \
			go test $$(dirname $$file) -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 20x; \
		done; \
	done

dist:
	rm -rf dist
	set -e; for platform in $(PLATFORMS); do \
		name=skyhop-$(VERSION)-$$platform; \
		GOOS=$${platform%-*} GOARCH=$${platform#*-} go build -trimpath -ldflags '-s -w $(SET_VERSION)=$(VERSION)' -o dist/$$name/ ./cmd/skyhop; \
		case $$platform in \
		linux-amd64) tag=manylinux2014_x86_64 ;; linux-arm64) tag=manylinux2014_aarch64 ;; \
		darwin-amd64) tag=macosx_12_0_x86_64 ;; darwin-arm64) tag=macosx_12_0_arm64 ;; \
		windows-*) tag=win_$${platform#*-} ;; \
		esac; \
		SKYHOP_WHEEL_PLATFORM=$$tag SKYHOP_BINARY=$$(echo "$(CURDIR)/dist/$$name"/skyhop*) $(MAKE) wheel; \
		cp -R README.md LICENSE CREDITS.md docs examples dist/$$name/; \
		case $$platform in \
		windows-*) (cd dist && zip -qr $$name.zip $$name) ;; \
		*) tar -C dist -czf dist/$$name.tar.gz $$name ;; \
		esac; \
		rm -r dist/$$name; \
	done
	cd dist && { sha256sum skyhop-* 2>/dev/null || shasum -a 256 skyhop-*; } > SHA256SUMS

# Records what the commit or tag RELEASE promises, for make test to check. See docs/reference/upgrading.md.
record-release:
	@test -n "$(RELEASE)" || { echo "usage: make record-release RELEASE=v1.2.3" >&2; exit 2; }
	set -e; source=$$(mktemp -d); trap 'rm -rf "$$source"' EXIT; \
	git archive -o "$$source/release.tar" "$(RELEASE)"; \
	tar -xf "$$source/release.tar" -C "$$source"; \
	go build -C "$$source" -pgo=off -ldflags '$(SET_VERSION)=$(RELEASE)' -o bin/ ./cmd/skyhop; \
	go test -pgo=off ./cmd/skyhop -run '^TestPromises$$' -count 1 -release "$(RELEASE)" -release-source "$$source"

clean:
	rm -rf bin dist out
