VERSION := 1.1.0
PREFIX ?= /usr/local
BUILD ?= build

# go, with the go-astiav that suits the installed FFmpeg.
GO := ci/ffmpeg-env.sh go
COMMAND := $(BUILD)/uncv-transcode
LIBRARY := $(BUILD)/libuncv.so.1
PRELOAD := $(BUILD)/libuncv-preload.so
PLUGIN := bindings/plugin
DIST := uncv-$(VERSION)-$(shell go env GOOS)-$(shell go env GOARCH)

.PHONY: build command library demo check test unit variants lint fuzz hunt bench install dist test-debian-13 test-debian-testing clean

# Whether FFmpeg can be linked is known only once the packages are there, so this is no list of prerequisites.
build:
	@[ "$$CGO_ENABLED" = 0 ] || ci/packages.sh build || echo "Going on without them." >&2
	@if ci/can-link.sh; then \
		$(MAKE) --no-print-directory command $(if $(filter linux,$(shell go env GOOS)),library); \
	else \
		echo "So this makes the command without FFmpeg. It has serve, and lacks codecs, exec and libuncv." >&2; \
		rm -f $(LIBRARY) $(PRELOAD); \
		$(MAKE) --no-print-directory command CGO_ENABLED=0; \
	fi

command:
	$(GO) build -ldflags '-X main.version=$(VERSION)' -o $(COMMAND) ./cmd/uncv-transcode

# Both modes compile to the same code. Only the linker is told of c-shared, because the go command would
# run cgo on go-astiav every time, in search of a header that it never has.
library:
	@ci/packages.sh build || echo "Going on without them." >&2
	$(GO) build -buildmode=pie -o $(LIBRARY) \
		-ldflags "-buildmode=c-shared -extldflags '-Wl,-soname,libuncv.so.1,--version-script=$(CURDIR)/$(PLUGIN)/exports.map'" ./$(PLUGIN)
# The preloaded library needs glibc's versioned symbols.
ifneq ($(shell getconf GNU_LIBC_VERSION 2>/dev/null),)
	$(CC) -O2 -Wall $(CFLAGS) $(LDFLAGS) -shared -fPIC -fvisibility=hidden $$(pkg-config --cflags libavformat) \
		-Wl,--version-script=$(PLUGIN)/preload/versions.map -o $(PRELOAD) \
		$(PLUGIN)/preload/*.c $(PLUGIN)/internal/sniff/*.c -ldl -pthread
endif

demo: build
	@ci/packages.sh demo || echo "Going on without them." >&2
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

install: build
	ci/install.sh $(BUILD) $(VERSION) '$(DESTDIR)$(PREFIX)'

dist: build
	rm -rf dist/$(DIST)
	ci/install.sh $(BUILD) $(VERSION) dist/$(DIST)
	tar -C dist -czf dist/$(DIST).tar.gz $(DIST)
	@echo "Made dist/$(DIST).tar.gz"

test-debian-13:
	ci/root.sh trixie sh -c 'make test && ci/outside.sh'

test-debian-testing:
	ci/root.sh forky sh -c 'make test && ci/outside.sh'

clean:
	rm -rf $(BUILD) dist
