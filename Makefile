# Each target makes the virtual environment it needs. docs/internals/building.md describes them.

PYTHON ?= python3
# The variable lets pyenv's shims find these versions, and is harmless without pyenv.
OLDEST_PYTHON ?= PYENV_VERSION=3.10 python3.10
NEWEST_PYTHON ?= PYENV_VERSION=3.13 python3.13
# Without the bound, too old a Python would get an older release in silence.
NEWEST_NETWORKX := 'networkx>=3.7'
QEMU ?= qemu-aarch64
WINE ?= wine
FUZZTIME ?= 1m
DIFFERENTIAL_TIME ?= 10m
JOBS ?= 2

STATICCHECK := honnef.co/go/tools/cmd/staticcheck@v0.8.2
REVIVE := github.com/mgechev/revive@v1.17.1
SIMD := bc/internal/simd
GO_SOURCES := go.mod go.sum $(shell find bc capi -type f ! -name '*_test.go')
IN_PARALLEL := --no-print-directory -j$(JOBS) \
	$(if $(filter output-sync,$(.FEATURES)),--output-sync=target)
# The tests that `make fuzz` repeats on narrower vector units. The Go tests do so by themselves.
SIMD_TESTS := tests/test_pitfalls.py
# The tests that are repeated on arm64. Go fuses multiplications and additions there, which rounds
# differently, so those of ties are among them.
ARM64_TESTS := $(patsubst %,tests/test_%.py,pitfalls networkx keywords subset percolation \
	bipartite distances decay groups girvan_newman explain backend)
C_SCENARIOS = $(shell sed -n 's/^static void \([a-z_]*\)(void).*/\1/p' tests/capi_client.c)

# The tests and the benchmark read GRAPHS, a folder of graphs, from the environment.
ifdef GRAPHS
export override GRAPHS := $(abspath $(GRAPHS))
endif

.PHONY: demo bench test test-go test-race test-python lint-go lint-python check-assembly \
	check-portable test-matrix test-clients test-arm64 test-arm64-go test-arm64-wheel test-windows \
	test-install fuzz fuzz-python differential generate sdist dist dist-arm64 dist-macos dist-windows dist-all \
	python-checks figures has-qemu has-wine clean

demo: .venv-demo/ready
	.venv-demo/bin/python -m bench.demo

bench: .venv-bench/ready
	.venv-bench/bin/python -m bench $(if $(GRAPHS),--graphs "$(GRAPHS)") $(ARGS)

# Tests

test:
	@$(MAKE) $(IN_PARALLEL) python-checks test-go test-race lint-go check-assembly check-portable

# This is one job, so that pytest starts as soon as its environment is ready. Otherwise make would
# leave it to the end, where it would run alone.
python-checks:
	@$(MAKE) --no-print-directory test-python lint-python

test-go:
	go test ./...

# The race detector is slow, so it gets the packages that start threads, and the others' tests of threads.
test-race:
	go test -race -short $(addprefix ./bc/internal/,pool plan order memory \
		measure/estimate/... measure/efficiency measure/extremes) ./capi
	go test -race -short -run Threads ./bc ./bc/internal/measure/matrix ./bc/internal/measure/totals

test-python: .venv-test/ready
	.venv-test/bin/pytest -q $(ARGS)

fuzz-python: .venv-test/ready
	ADAPTIVEBC_SIMD=avx2 .venv-test/bin/pytest -q $(SIMD_TESTS)
	ADAPTIVEBC_SIMD=none .venv-test/bin/pytest -q $(SIMD_TESTS)
	.venv-test/bin/pytest -q -m 'not install and not clients' --hypothesis-profile long $(ARGS)

lint-go:
	unformatted=$$(gofmt -l bc capi) && echo "$$unformatted" && test -z "$$unformatted"
	go vet ./... ./$(SIMD)/_asm
	go run $(STATICCHECK) ./... ./$(SIMD)/_asm
	go run $(REVIVE) -config revive.toml $$(find bc capi -name '*.go')

lint-python: .venv-test/ready
	.venv-test/bin/ruff check
	.venv-test/bin/ruff format --check
	.venv-test/bin/mypy

generate:
	go generate ./$(SIMD)

check-assembly:
	fresh=$$(mktemp -d) && trap 'rm -rf "$$fresh"' EXIT && cd $(SIMD) && go run ./_asm "$$fresh" && \
		for file in $$(ls "$$fresh"); do diff $$file "$$fresh/$$file" || exit 1; done

check-portable:
	GOOS=darwin GOARCH=arm64 go build ./bc
	GOOS=darwin GOARCH=arm64 go vet ./$(SIMD)
	GOOS=windows GOARCH=amd64 go build ./bc

# NetworkX may have had a release since the environment was made.
test-matrix: .venv-oldest/ready .venv-newest/ready
	.venv-newest/bin/pip install --quiet --upgrade $(NEWEST_NETWORKX)
	.venv-oldest/bin/pytest -q $(ARGS)
	.venv-newest/bin/pytest -q $(ARGS)

test-clients: .venv-clients/ready
	.venv-clients/bin/pytest -q -m clients --noconftest tests/test_guides.py $(ARGS)

# The pictures of the guides and of the tour.
figures: .venv-clients/ready
	.venv-clients/bin/python scripts/guide_figures.py $(filter-out %/transport.md,$(wildcard docs/*.md))
	.venv-clients/bin/jupyter execute --inplace docs/tour.ipynb

test-install: dist
	.venv-dist/bin/pytest -q -m install --noconftest tests/test_install.py

fuzz: fuzz-python differential
	ALL_ROUNDS=1 go test ./...
	go test -race -short ./...
	targets=$$(go test -list '^Fuzz' ./bc | grep '^Fuzz') && for target in $$targets; do \
		go test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 2s ./bc || exit 1; \
	done

differential: export DIFFERENTIAL_COVERAGE = $(CURDIR)/build/differential.coverage
differential:
	mkdir -p build
	DIFFERENTIAL_TIME=$(DIFFERENTIAL_TIME) go test ./bc -run '^TestDifferential$$' -timeout 0 \
		-covermode atomic -coverpkg ./bc/... -coverprofile "$$DIFFERENTIAL_COVERAGE"
	go test ./bc -count 1 -v -run '^TestThresholdsWereCrossed$$'

# Packages. Wheels are built from the sdist, which shows that it is complete.

# $(call zig,Zig's target) is a C compiler.
zig = '$(CURDIR)/scripts/zig-cc.sh' '$(shell .venv-dist/bin/python -c \
	'import ziglang; print(*ziglang.__path__)')/zig' $(1)
# $(call wheel,GOOS,GOARCH,Zig's target) leaves a wheel in build/GOOS-GOARCH.
wheel = rm -rf build/$(1)-$(2) && GOOS=$(1) GOARCH=$(2) CC="$(call zig,$(3))" \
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

dist-macos: sdist
	$(call wheel,darwin,arm64,aarch64-macos.13.0)
	$(call wheel,darwin,amd64,x86_64-macos.13.0)
	cp build/darwin-*/*.whl dist

dist-windows: sdist
	$(call wheel,windows,amd64,x86_64-windows-gnu)
	cp build/windows-amd64/*.whl dist

dist-all: dist dist-arm64 dist-macos dist-windows
	.venv-dist/bin/pytest -q -m install --noconftest tests/test_wheels.py

# Emulators. Each runs the C test program against the wheel's library, and the short Go tests.

# $(call c-test,GOOS-GOARCH,Zig's target,emulator)
c-test = cd build/$(1) && ../../.venv-dist/bin/python -m zipfile -e $$(ls *.whl | head -1) . && \
	cd adaptivebc && \
	$(call zig,$(2)) -I ../../../capi ../../../tests/capi_client.c ./libadaptivebc.* -o client.exe && \
	for scenario in $(C_SCENARIOS); do echo "C: $$scenario" && $(3) ./client.exe $$scenario || exit 1; done

test-windows: export WINEPREFIX = $(CURDIR)/build/wine
test-windows: export WINEDEBUG = -all
test-windows: has-wine dist-windows build/wine/ready
	$(call c-test,windows-amd64,x86_64-windows-gnu,$(WINE))
	GOOS=windows GOARCH=amd64 CGO_ENABLED=0 go test -exec $(WINE) -short -timeout 30m ./bc/...

build/wine/ready: scripts/bcryptprimitives.c | has-wine .venv-dist/ready
	mkdir -p $(@D)
	WINEDLLOVERRIDES='mscoree,mshtml=' $(WINE) wineboot --init
	$(call zig,x86_64-windows-gnu) -shared $< -o $(@D)/drive_c/windows/system32/bcryptprimitives.dll
	touch $@

test-arm64: test-arm64-go test-arm64-wheel

test-arm64-go: has-qemu
	GOOS=linux GOARCH=arm64 CGO_ENABLED=0 go test -exec $(QEMU) -short -timeout 30m ./bc/...

test-arm64-wheel: has-qemu dist-arm64 build/arm64/python
	$(call c-test,linux-arm64,aarch64-linux-gnu.2.17,$(QEMU) -L ../../arm64/root)
	rm -rf build/arm64/packages
	.venv-dist/bin/pip install --quiet --no-compile --target build/arm64/packages --only-binary :all: \
		--platform manylinux2014_aarch64 --platform manylinux_2_28_aarch64 \
		--python-version $$(build/arm64/python -V | cut -d' ' -f2) \
		build/linux-arm64/*manylinux*.whl -r requirements/arm64.txt
	build/arm64/python -m pytest -q $(ARM64_TESTS) $(ARGS)

build/arm64/python: scripts/arm64-python.sh | has-qemu
	$< $(@D) $(QEMU)

# $(call need,command,what to do without it)
need = @command -v $(1) >/dev/null || { echo "$(1) is missing; $(2)"; exit 1; }

has-qemu:
	$(call need,apt-get,this target takes its arm64 Python from Debian)
	$(call need,$(QEMU),run: apt install qemu-user)

has-wine:
	$(call need,$(WINE),run: apt install wine wine64)

# Environments. The editable install builds the library, so it is repeated when Go code changes.

.venv-%/ready: INTERPRETER = $(PYTHON)
.venv-oldest/ready: INTERPRETER = $(OLDEST_PYTHON)
.venv-newest/ready: INTERPRETER = $(NEWEST_PYTHON)

.venv-demo/ready: PACKAGES = -e python
.venv-bench/ready: PACKAGES = -e python -r bench/requirements.txt
.venv-test/ready: PACKAGES = -e python -r requirements/test.txt -r requirements/lint.txt
.venv-oldest/ready: PACKAGES = -e python -r requirements/test.txt -r requirements/oldest.txt
.venv-newest/ready: PACKAGES = -e python -r requirements/test.txt $(NEWEST_NETWORKX)
.venv-clients/ready: PACKAGES = -e python -r requirements/clients.txt
.venv-dist/ready: PACKAGES = -r requirements/dist.txt

.venv-%/ready: $(GO_SOURCES) python/pyproject.toml python/hatch_build.py \
		$(wildcard requirements/*.txt bench/requirements.txt)
	test -x $(@D)/bin/pip || $(INTERPRETER) -m venv $(@D)
	$(@D)/bin/pip install --quiet $(PACKAGES)
	touch $@

clean:
	rm -rf .venv-* build dist python/adaptivebc/libadaptivebc.*
