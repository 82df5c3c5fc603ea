# Each target makes the virtual environment it needs. docs/install.md describes them.

PYTHON ?= python3
# The variable lets pyenv's shims find these versions, and is harmless without pyenv.
OLDEST_PYTHON ?= PYENV_VERSION=3.10 python3.10
NEWEST_PYTHON ?= PYENV_VERSION=3.13 python3.13
QEMU ?= qemu-aarch64
FUZZTIME ?= 1m
JOBS ?= 2

STATICCHECK := honnef.co/go/tools/cmd/staticcheck@v0.8.2
GENERATOR := bc/internal/simd/_asm
GO_SOURCES := go.mod go.sum $(shell find bc capi -type f ! -name '*_test.go')
IN_PARALLEL := --no-print-directory -j$(JOBS) \
	$(if $(filter output-sync,$(.FEATURES)),--output-sync=target)
# The tests that are repeated on narrower vector units. The Go tests do so by themselves.
SIMD_TESTS := tests/test_pitfalls.py

# The tests and the benchmark read GRAPHS, a folder of graphs, from the environment.
ifdef GRAPHS
export override GRAPHS := $(abspath $(GRAPHS))
endif

.PHONY: demo bench test test-go test-race test-python lint-go lint-python check-assembly \
	check-portable test-matrix test-arm64 test-install fuzz generate sdist dist dist-arm64 \
	dist-windows clean

demo: .venv-demo/ready
	.venv-demo/bin/python -m bench.demo

bench: .venv-bench/ready
	.venv-bench/bin/python -m bench $(if $(GRAPHS),--graphs "$(GRAPHS)") $(ARGS)

# Tests

test:
	@$(MAKE) $(IN_PARALLEL) test-python test-go test-race lint-go lint-python check-assembly \
		check-portable

test-go:
	go test ./...

test-race:
	go test -race -short ./...

test-python: .venv-test/ready
	ADAPTIVEBC_SIMD=avx2 .venv-test/bin/pytest -q $(SIMD_TESTS)
	ADAPTIVEBC_SIMD=none .venv-test/bin/pytest -q $(SIMD_TESTS)
	.venv-test/bin/pytest -q $(ARGS)

lint-go:
	unformatted=$$(gofmt -l bc capi) && echo "$$unformatted" && test -z "$$unformatted"
	go vet ./...
	cd $(GENERATOR) && go vet .
	go run $(STATICCHECK) ./...

lint-python: .venv-test/ready
	.venv-test/bin/ruff check
	.venv-test/bin/ruff format --check
	.venv-test/bin/mypy

# The output records its arguments, so the check passes the same ones in a copy.
generate = cd $(1)/$(GENERATOR) && go run . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg simd

generate:
	$(call generate,.)

check-assembly:
	copy=$$(mktemp -d) && trap 'rm -rf "$$copy"' EXIT && cp -R go.mod go.sum bc "$$copy" && \
		($(call generate,"$$copy")) && diff -r $(dir $(GENERATOR)) "$$copy"/$(dir $(GENERATOR))

check-portable:
	GOOS=darwin GOARCH=arm64 go build ./bc
	GOOS=windows GOARCH=amd64 go build ./bc

test-matrix: .venv-oldest/ready .venv-newest/ready
	.venv-oldest/bin/pytest -q $(ARGS)
	.venv-newest/bin/pytest -q $(ARGS)

test-arm64:
	@command -v $(QEMU) >/dev/null || { echo "$(QEMU) is missing; install qemu-user"; exit 1; }
	GOOS=linux GOARCH=arm64 CGO_ENABLED=0 go test -exec $(QEMU) -short -timeout 30m ./bc/...

test-install: dist
	.venv-dist/bin/pytest -q -m install --noconftest tests/test_install.py

fuzz:
	targets=$$(go test -list '^Fuzz' ./bc | grep '^Fuzz') && for target in $$targets; do \
		go test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 2s ./bc || exit 1; \
	done

# Packages. Wheels are built from the sdist, which shows that it is complete.

# $(call wheel,GOOS,GOARCH,Zig's target) leaves a wheel in build/GOOS-GOARCH.
wheel = rm -rf build/$(1)-$(2) && GOOS=$(1) GOARCH=$(2) \
	CC="'$$(.venv-dist/bin/python -c 'import ziglang; print(*ziglang.__path__)')/zig' cc -target $(3)" \
	.venv-dist/bin/pip wheel --quiet --no-deps --no-cache-dir -w build/$(1)-$(2) dist/*.tar.gz
repair = PATH="$(CURDIR)/.venv-dist/bin:$$PATH" auditwheel repair

sdist: .venv-dist/ready
	rm -f dist/*.tar.gz
	.venv-dist/bin/python -m build --sdist --outdir dist python

dist: sdist
	$(call wheel,linux,amd64,x86_64-linux-gnu.2.17)
	$(repair) --only-plat --plat manylinux_2_17_x86_64 -w dist build/linux-amd64/*.whl

# For a foreign processor auditwheel takes no --plat, so the copy checks the tag that it chose.
dist-arm64: sdist
	$(call wheel,linux,arm64,aarch64-linux-gnu.2.17)
	$(repair) -w build/linux-arm64 build/linux-arm64/*.whl
	cp build/linux-arm64/*manylinux_2_17_aarch64*.whl dist

dist-windows: sdist
	$(call wheel,windows,amd64,x86_64-windows-gnu)
	cp build/windows-amd64/*.whl dist

# Environments. The editable install builds the library, so it is repeated when Go code changes.

.venv-%/ready: INTERPRETER = $(PYTHON)
.venv-oldest/ready: INTERPRETER = $(OLDEST_PYTHON)
.venv-newest/ready: INTERPRETER = $(NEWEST_PYTHON)

.venv-demo/ready: PACKAGES = -e python
.venv-bench/ready: PACKAGES = -e python -r bench/requirements.txt
.venv-test/ready: PACKAGES = -e python -r requirements/test.txt -r requirements/lint.txt
.venv-oldest/ready: PACKAGES = -e python -r requirements/test.txt 'networkx==3.4.*'
.venv-newest/ready: PACKAGES = -e python -r requirements/test.txt --upgrade networkx
.venv-dist/ready: PACKAGES = -r requirements/dist.txt

.venv-%/ready: $(GO_SOURCES) python/pyproject.toml python/hatch_build.py \
		$(wildcard requirements/*.txt bench/requirements.txt)
	test -x $(@D)/bin/pip || $(INTERPRETER) -m venv $(@D)
	$(@D)/bin/pip install --quiet $(PACKAGES)
	touch $@

clean:
	rm -rf .venv-* build dist python/adaptivebc/libadaptivebc.*
