CSM := bin/csm
GOTESTFLAGS ?=
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
FUZZTIME ?= 30s
GOLANGCI := bin/golangci-lint-v2.15.0/golangci-lint
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := bin/apidiff-$(APIDIFF_VERSION)/apidiff
# The commits whose exported names must keep working.
RELEASES := d2a18ff
VENV := bench/.venv

.PHONY: build demo test soak exports lint lint-python api fuzz bench dist clean

build:
	CGO_ENABLED=0 go build -o $(CSM) ./cmd/csm

demo: build
	@echo "Setting up HiGHS, which pip fetches the first time."
	@$(CSM) solvers install highs >/dev/null || echo "HiGHS cannot be had here, so the demo uses the embedded solver."
	$(CSM) solve examples/hiring.json --engine lp --plain
	$(CSM) lottery examples/hiring.json --objective weight --constraints examples/hiring.constraints.json --plain

test: build
	@echo "Setting up HiGHS and CP-SAT, which pip fetches the first time."
	@$(CSM) solvers install >/dev/null || echo "A solver cannot be had here, so the tests that need it skip, or fail if CI is set."
	go test -short $(GOTESTFLAGS) ./...

# Ten thousand solves over each solver, watching the memory.
soak:
	go test -count=1 -v -run LeakNoMemory .

# Hands the exports to the programs that read them: pdflatex, lualatex, pdftotext, HiGHS, cbc and glpsol.
exports: build
	$(CSM) solvers install highs >/dev/null
	go test -count=1 -tags exports -run '^TestExported' ./cmd/csm

$(GOLANGCI):
	GOBIN=$(CURDIR)/$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

lint: $(GOLANGCI)
	@test -z "$$(gofmt -l .)" || { echo "gofmt would change:"; gofmt -l .; exit 1; }
	go vet -tags exports ./...
	$(GOLANGCI) run

$(APIDIFF):
	GOBIN=$(CURDIR)/$(@D) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

api: $(APIDIFF)
	scripts/check-api.sh $(CURDIR)/$(APIDIFF) $(RELEASES)

$(VENV)/%.installed: bench/requirements-%.txt
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check -r $<
	touch $@

lint-python: $(VENV)/lint.installed
	cd bench && .venv/bin/ruff check . && .venv/bin/ruff format --check . && .venv/bin/mypy *.py

# Every package that has a fuzzer.
FUZZED = $(sort $(dir $(shell grep -rl --include='*_test.go' '^func Fuzz' *)))
fuzz:
	scripts/fuzz.sh $(FUZZTIME) $(FUZZED)

# SUITES picks some of: small large mip scale lp heavy squares ties projects.
bench: build $(VENV)/peers.installed
	$(CSM) solvers install >/dev/null
	RELEASES="$(RELEASES)" $(VENV)/bin/python bench/run.py $(SUITES)
	go test -run '^$$' -bench Enumerate ./combinatorial

dist:
	scripts/dist.sh $(PLATFORMS)

clean:
	rm -rf bin dist $(VENV) bench/.work
