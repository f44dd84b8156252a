GO ?= go
# Runs a command with one real Kafka and one real Redis for all packages.
WITH_SERVERS = $(GO) run ./tools/testservers

.PHONY: build test race lint servers

build: ## Build ./waybill
	$(GO) build -o waybill ./services/waybill

test: ## Run all tests, on embedded and on real servers
	$(WITH_SERVERS) $(GO) test -count=1 -timeout 15m ./...

race: ## Run the concurrent packages under the race detector
	$(WITH_SERVERS) $(GO) test -count=1 -timeout 15m -race -short ./services/... ./pkg/client/... ./pkg/routing/...

lint: ## Run go vet and golangci-lint, which also checks the formatting
	$(GO) vet ./...
	golangci-lint run

servers: ## Run a real Kafka and Redis until Ctrl-C, and print their addresses
	$(WITH_SERVERS)
