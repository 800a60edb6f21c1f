VERSION := 1.1.0
PREFIX ?= /usr/local
BUILD ?= build

# go, with the go-astiav that suits the installed FFmpeg.
GO := ci/ffmpeg-env.sh go
COMMAND := $(BUILD)/uncv-transcode
LIBRARY := $(BUILD)/libuncv.so.1
DIST := uncv-$(VERSION)-$(shell go env GOOS)-$(shell go env GOARCH)

.PHONY: build library demo check test unit variants lint fuzz hunt bench install dist test-debian-13 test-debian-testing clean

build:
	@ci/packages.sh build
	$(GO) build -ldflags '-X main.version=$(VERSION)' -o $(COMMAND) ./cmd/uncv-transcode

library:
	@ci/packages.sh build
	$(GO) build -buildmode=c-shared -o $(LIBRARY) \
		-ldflags "-extldflags '-Wl,-soname,libuncv.so.1,--version-script=$(CURDIR)/bindings/plugin/exports.map'" ./bindings/plugin

demo: build
	@ci/packages.sh demo
	@ci/demo.sh $(COMMAND) $(BUILD)/demo

check: lint test variants

# The command's tests take longest and use one core, so they start first.
test unit:
	@ci/packages.sh build test
	$(GO) test ./cmd/... ./...

variants:
	@ci/packages.sh build test
	ci/variants.sh

lint:
	@ci/packages.sh build
	ci/lint.sh

fuzz:
	ci/fuzz.sh $(FUZZTIME)

hunt:
	@ci/packages.sh build test
	UNCV_HUNT_DRAWS=$(or $(DRAWS),1000) UNCV_HUNT_SEED=$(SEED) UNCV_HUNT_KEEP='$(abspath $(KEEP))' \
		$(GO) test -count=1 -timeout 0 -run TestDraws ./ci/witness

bench: build
	ci/bench/run.sh $(COMMAND)

install: build library
	ci/install.sh $(COMMAND) $(LIBRARY) $(VERSION) '$(DESTDIR)$(PREFIX)'

dist: build library
	rm -rf dist/$(DIST)
	ci/install.sh $(COMMAND) $(LIBRARY) $(VERSION) dist/$(DIST)
	tar -C dist -czf dist/$(DIST).tar.gz $(DIST)
	@echo "Made dist/$(DIST).tar.gz"

test-debian-13:
	ci/root.sh trixie sh -c 'make test && ci/outside.sh'

test-debian-testing:
	ci/root.sh forky sh -c 'make test && ci/outside.sh'

clean:
	rm -rf $(BUILD) dist
