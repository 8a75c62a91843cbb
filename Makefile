# Each target first installs the distribution's packages that it lacks, and says so.
#
#   make demo        fly the built-in simulator, and leave a report in weber-demo/
#   make test        run the tests; TESTFLAGS=-race adds flags
#   make race        run the tests of the packages that start goroutines under the race detector
#   make build       write bin/weber
#   make install     copy it under PREFIX, with shell completion and the samples; make uninstall removes it
#   make deb         write dist/weber_VERSION_ARCH.deb
#   make lint        run go vet, golangci-lint and the JavaScript type checker
#   make api         check with apidiff that the public packages keep the first release's API
#   make test-sitl   fly real PX4 and ArduCopter builds (docs/simulator.md)
#   make test-gazebo check and fly the exported worlds in your Gazebo (docs/gazebo.md)
#   make table       fly every law on the built-in simulator, and rewrite the table in docs/results.md

GO ?= go
PREFIX ?= /usr/local
VERSION ?= $(shell packaging/version.sh)

GOLANGCI_LINT_VERSION := 2.15.0
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
TYPESCRIPT_VERSION := 5.9.3

export GOFLAGS := $(filter-out -trimpath,$(shell $(GO) env GOFLAGS 2>/dev/null)) -trimpath

NEED := packaging/need.sh
BUILD_PACKAGES := ca-certificates g++ pkg-config libopencv-dev libavformat-dev libswscale-dev
TEST_PACKAGES := ffmpeg poppler-utils gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good \
	gstreamer1.0-plugins-bad gstreamer1.0-plugins-ugly gstreamer1.0-libav chromium
PURE_GO := ./guidance/... ./calib/... ./bearings/... ./autopilot/... ./recordings/... ./internal/flight/control/... ./internal/mission/...
SOURCES := go.mod go.sum $(shell find autopilot bearings calib cmd examples guidance internal recordings vision -type f)

.PHONY: build demo test race test-sitl test-gazebo table lint api pure-go install uninstall deb clean
.NOTPARALLEL:

build: bin/weber

bin/weber: $(SOURCES)
	@$(NEED) $(BUILD_PACKAGES)
	@packaging/check-tools.sh $(GO)
	@test -e $@ || echo "Building weber. The first build compiles GoCV, which takes a few minutes."
	$(GO) build -ldflags "-X main.version=$(VERSION)" -o $@ ./cmd/weber
	@touch $@

demo: bin/weber
	@$(NEED) $(BUILD_PACKAGES)
	bin/weber demo

test:
	@$(NEED) $(BUILD_PACKAGES) $(TEST_PACKAGES)
	@packaging/check-tools.sh $(GO)
	$(GO) test -timeout 30m $(TESTFLAGS) ./...

# The detector would slow the simulated flights many times over, and they run on one goroutine.
race:
	@$(NEED) $(BUILD_PACKAGES) $(TEST_PACKAGES)
	$(GO) test -race -timeout 30m $$(grep -rlE --include='*.go' --exclude='*_test.go' '^\s*go [a-z]|\.Go\(' \
		./autopilot ./bearings ./calib ./cmd ./guidance ./internal ./recordings ./vision | xargs -n 1 dirname | sort -u)

table:
	@$(NEED) $(BUILD_PACKAGES)
	WEBER_LONG=1 $(GO) test -timeout 3h -count 1 -v -run 'TestTable$$' ./internal/sim -update $(TESTFLAGS)

test-sitl:
	@$(NEED) $(BUILD_PACKAGES)
	WEBER_LONG=1 $(GO) test -timeout 3h -count 1 -v -run SITL $(if $(WEBER_PX4)$(WEBER_ARDUCOPTER),-exec "$(CURDIR)/test/loopback.sh") $(TESTFLAGS) ./test

test-gazebo:
	@$(NEED) $(BUILD_PACKAGES)
	WEBER_LONG=1 $(GO) test -timeout 3h -count 1 -v -run Gazebo -exec "$(CURDIR)/test/loopback.sh" $(TESTFLAGS) ./test

# The linter is used from Go's bin folder if the version there is right, and is otherwise built into bin/.
lint:
	@$(NEED) $(BUILD_PACKAGES) nodejs npm
	$(GO) vet ./...
	@for linter in "$$($(GO) env GOPATH)/bin/golangci-lint" bin/golangci-lint; do \
		"$$linter" --version 2>/dev/null | grep -q " $(GOLANGCI_LINT_VERSION) " && break; \
		test "$$linter" != bin/golangci-lint || \
			GOBIN="$(CURDIR)/bin" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(GOLANGCI_LINT_VERSION) || exit; \
	done; echo "$$linter run"; "$$linter" run
	npx --yes --package typescript@$(TYPESCRIPT_VERSION) tsc --checkJs --project tsconfig.json

# Like the linter, apidiff is built into bin/ unless Go's bin folder has it. It must come from this toolchain.
api:
	@$(NEED) $(BUILD_PACKAGES)
	@for apidiff in "$$($(GO) env GOPATH)/bin/apidiff" bin/apidiff; do \
		$(GO) version -m "$$apidiff" 2>/dev/null | tr '\n' ' ' | \
			grep -q ": $$($(GO) env GOVERSION) .*$(APIDIFF_VERSION)" && break; \
		test "$$apidiff" != bin/apidiff || \
			GOBIN="$(CURDIR)/bin" $(GO) install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION) || exit; \
	done; GO="$(GO)" test/compat/api.sh "$$apidiff"

# The library packages must build without OpenCV or a C compiler.
pure-go:
	CGO_ENABLED=0 $(GO) build $(PURE_GO)

install: bin/weber
	packaging/install.sh bin/weber "$(PREFIX)" "$(DESTDIR)"

uninstall:
	packaging/install.sh --remove "$(PREFIX)" "$(DESTDIR)"

deb: bin/weber
	@$(NEED) dpkg-dev
	packaging/deb.sh bin/weber "$(VERSION)" dist

clean:
	rm -rf bin dist
