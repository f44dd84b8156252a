GO ?= go
PYTHON ?= python3
FUZZTIME ?= 10s
# Runs a command with one real Kafka and one real Redis for all packages.
WITH_SERVERS = $(GO) run ./tools/testservers
CONCURRENT = embedded gateway ingest kafka planner secure server store webhook
# Scripts that start no server spend minutes in the solvers under the race detector.
OFFLINE = ^TestScripts$$/^(check|constraints|generate|inventory|methods|planfleet|production|sheets|solve|tables|vroom)$$

.PHONY: build test race faults fuzz lint servers bench bench-live bench-check board board-check docs-check

build: ## Build ./waybill
	$(GO) build -o waybill ./services/waybill

test: ## Run all tests, on embedded and on real servers
	$(WITH_SERVERS) $(GO) test -count=1 -timeout 15m ./...

race: ## Run the concurrent packages under the race detector
	$(WITH_SERVERS) $(GO) test -count=1 -timeout 15m -race -short -skip '$(OFFLINE)' $(addprefix ./services/internal/,$(CONCURRENT)) ./services/waybill ./pkg/client/...
	$(GO) test -count=1 -race -short -run 'RoughDays|AnExportReplays' ./services/internal/audit
	$(GO) test -count=1 -race -run Threads ./pkg/routing

faults: ## Run 200 faults, the simulation and all mutants: make faults [SEED=1]
	$(GO) test -count=1 ./services/internal/dispatch -run Simulation
	$(GO) test -count=1 -timeout 60m ./services/internal/faults -v -faults 200 -all-mutants -seed $(or $(SEED),1)

fuzz: ## Run every fuzzer in turn: make fuzz [FUZZTIME=10s]
	@set -e; grep -rHo --include='*_test.go' '^func Fuzz[A-Za-z0-9_]*' pkg services | sort | while IFS=': ' read -r file _ name; do \
		echo "$$name in $${file%/*}"; \
		$(GO) test "./$${file%/*}" -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 20x </dev/null; \
	done

lint: ## Run go vet and golangci-lint, which also checks the formatting
	$(GO) vet ./...
	golangci-lint run

servers: ## Run a real Kafka and Redis until Ctrl-C, and print their addresses
	$(WITH_SERVERS)

# Settings come from the command line only, since an environment may well have a TIME or a JOBS.
setting = $(if $(filter command line,$(origin $(1))),$(if $($(1)),--$(2) "$($(1))"))

bench: ## Compare with other solvers: make bench DIR=folder [TIME=10] [SAMPLE=n] [PEERS=pyvrp,hgs,vroom]
	$(if $(DIR),,$(error name a folder of instances, as in: make bench DIR=instances))
	@$(MAKE) --no-print-directory build >&2
	@$(PYTHON) tools/bench/bench.py "$(patsubst ~/%,$(HOME)/%,$(DIR))" $(call setting,TIME,time) \
		$(call setting,SAMPLE,sample) $(call setting,PEERS,peers) $(call setting,ROUND,round) \
		$(call setting,JOBS,jobs) $(call setting,SEED,seed) $(call setting,MEMORY,memory) \
		$(call setting,PEER_PYTHON,python)

bench-live: ## Measure a whole server on real Kafka and Redis: make bench-live [BENCH=LargeRegion]
	$(WITH_SERVERS) $(GO) test ./services/internal/load -run '^$$' -bench '$(or $(BENCH),.)' -benchtime 1x -timeout 30m

bench-check: ## Lint, type-check and test the Python of the benchmark; needs ruff and mypy
	cd tools/bench && ruff check . && ruff format --check . && mypy . && $(PYTHON) -m unittest

BOARD = services/internal/board/_web
NPM_INSTALL = npm ci --silent --no-audit --no-fund

board: ## Build the board's bundle, which is committed, from its TypeScript
	cd $(BOARD) && $(NPM_INSTALL) && npm run --silent build

board-check: ## Lint, type-check and test the TypeScript, and compare the bundle with a fresh one
	cd $(BOARD) && $(NPM_INSTALL) && npm run --silent check

docs-check: ## Validate the API documents and lint the examples; needs Node, ruff, mypy and shellcheck
	cd tools/apidocs && $(NPM_INSTALL) && npm run --silent check && npm test
	cd examples/python && ruff check . && ruff format --check . && mypy .
	shellcheck examples/curl/*.sh
