SHELL := bash
.SHELLFLAGS := -euo pipefail -c

# Runs what follows with a compiler that can build wasm, installing what is missing.
WASM := tools=$$(pkg-config/toolchain.sh) && eval "$$tools" &&

.PHONY: serve site package bench quick test test-rust test-browser lint chromium

serve: site
	node pkg-config/serve.js

site: node_modules/.package-lock.json
	$(WASM) node pkg-config/build-site.js

package: node_modules/.package-lock.json
	$(WASM) node pkg-config/build-package.js

# An unoptimised site, rebuilding only the apps named: make quick APPS="data sheets"
quick: node_modules/.package-lock.json
	$(WASM) node pkg-config/build-site.js --quick $(APPS)

test: test-rust test-browser
	tests/install.sh

# The ignored tests need Elexon's data. Where it should be there, they run, and fail if a file is missing.
test-rust:
	cargo test --locked --workspace $(if $(CASHOUT_DATA)$(wildcard ../shared),-- --include-ignored)

test-browser: site package chromium
	cargo build --locked
	npx playwright test

bench: site package chromium
	cargo bench --locked --bench speed
	node benches/wasm.js
	node benches/page.js

lint: node_modules/.package-lock.json
	cargo fmt --all --check
	cargo fmt --manifest-path .fuzz/Cargo.toml --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	$(WASM) cargo clippy --locked --workspace --exclude cashout --target wasm32-unknown-unknown -- -D warnings
	npx prettier --check --log-level warn .
	npx eslint --max-warnings 0 .
	npx stylelint "www/css/*.css"
	npx tsc --project .
	npx tsc --project www/js/tsconfig.worker.json
	pkg-config/system-package.sh shellcheck
	shellcheck .ci/run pkg-config/*.sh tests/*.sh

chromium:
	[ -n "$${CHROMIUM:-}" ] || pkg-config/system-package.sh chromium chromium-browser google-chrome

node_modules/.package-lock.json: package-lock.json
	npm ci
