# Runs a command with the tools named, installing those that are missing.
WITH := pkg-config/with.sh
NODE_MODULES := node_modules/.package-lock.json

.PHONY: serve site package bench test test-rust test-browser lint wasm-target

serve: wasm-target $(NODE_MODULES)
	$(WITH) wasm node pkg-config/build-site.js --unoptimised
	node pkg-config/serve.js

site: wasm-target $(NODE_MODULES)
	$(WITH) wasm node pkg-config/build-site.js

package: wasm-target $(NODE_MODULES)
	$(WITH) wasm,wasm-pack node pkg-config/build-package.js

test: test-rust test-browser
	tests/install.sh

# The ignored tests need Elexon's data. Where it should be there, they run, and fail if a file is missing.
test-rust:
	cargo test --locked --workspace --exclude cashout-bindgen $(if $(CASHOUT_DATA)$(wildcard ../shared),-- --include-ignored)
	for example in $(basename $(notdir $(wildcard examples/*.rs))); do cargo run --locked --quiet --example $$example || exit; done

test-browser: site package
	cargo build --locked
	$(WITH) chromium,geckodriver npx playwright test

bench: site package
	cargo bench --locked --bench speed
	node benches/wasm.js
	$(WITH) chromium node benches/page.js

lint: wasm-target $(NODE_MODULES)
	cargo fmt --all --check
	cargo fmt --manifest-path .fuzz/Cargo.toml --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	$(WITH) wasm cargo clippy --locked -p cashout-www -p cashout-npm --target wasm32-unknown-unknown -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps -p cashout
	$(WITH) cargo-deny cargo-deny --locked --workspace check bans licenses sources
	npx prettier --check --log-level warn .
	npx eslint --max-warnings 0 .
	npx stylelint "www/css/*.css"
	npx tsc --project .
	npx tsc --project www/js/tsconfig.worker.json
	$(WITH) shellcheck shellcheck .ci/run pkg-config/*.sh tests/*.sh

# This is the step most likely to fail, so it comes before any that takes time.
wasm-target:
	$(WITH) wasm true

$(NODE_MODULES): package-lock.json
	npm ci --no-audit --no-fund
