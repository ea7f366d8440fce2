# PG_CONFIG chooses the PostgreSQL to build for. DESTDIR stages an installation.
PG_CONFIG ?= pg_config
export PG_CONFIG DESTDIR

PYTHON = target/venv/bin/python

.PHONY: build install demo psql test test-pg18 lint bench fuzz registry package clean
.NOTPARALLEL:

build:
	@scripts/setup.sh build
	@scripts/build.sh

install: build
	@scripts/install.sh

demo psql:
	@scripts/setup.sh demo
	@scripts/build.sh
	@scripts/demo.sh $@

test:
	@scripts/setup.sh test
	@scripts/build.sh
	cargo test --locked --no-default-features
	$(PYTHON) -m pytest $(ARGS)

test-pg18:
	@scripts/setup.sh test
	$(MAKE) test PG_CONFIG="$$(scripts/pg18_config.sh)"

lint:
	@scripts/setup.sh lint
	cargo fmt --check --all
	cargo fmt --check --manifest-path fuzz/Cargo.toml
	cargo clippy --locked --workspace --all-targets -- -D warnings
	cargo clippy --locked --all-targets --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings
	shellcheck .ci/run scripts/*.sh examples/*.sh
	$(PYTHON) -m ruff check
	$(PYTHON) -m ruff format --check
	$(PYTHON) -m mypy

bench:
	@scripts/setup.sh test
	@scripts/build.sh
	$(PYTHON) -m benches $(ARGS)

fuzz:
	@scripts/fuzz.sh $(ARGS)

registry:
	@scripts/setup.sh test
	$(PYTHON) -m scripts.registry $(ARGS)

package: build
	@scripts/package.sh

clean:
	rm -rf target dist
