# Runs a command with the tools named, installing those that are missing.
WITH := pkg-config/with.sh
NODE_MODULES := node_modules/.package-lock.json
# Lint, the page's unit tests and the unoptimised site share one profile, so its dependencies are compiled once.
QUICK_WASM := --locked --target wasm32-unknown-unknown --profile serve
PLAYWRIGHT := $(WITH) chromium,geckodriver,mdbook npx playwright test
# Browser tests that need the real modules or the package, or that judge the compiled code and not the page's design.
RELEASE_TESTS := (cases|engines|package|trap)\.spec|@release
# The first view, the figures and the workbook code are modules of their own in a release, so their tests run on both builds.
REPEATED_TESTS := (embedding|guide|walkthrough|workbooks)\.spec

.PHONY: serve quick-site site package command bench test test-rust test-browser test-release lint wasm-target

serve: quick-site
	node pkg-config/serve.js

quick-site: wasm-target $(NODE_MODULES)
	$(WITH) wasm node pkg-config/build-site.js --unoptimised

site: wasm-target $(NODE_MODULES)
	$(WITH) wasm node pkg-config/build-site.js

package: wasm-target $(NODE_MODULES)
	$(WITH) wasm,wasm-pack node pkg-config/build-package.js

# Asking for the examples too gives the dependencies the features that they have in the tests, which saves a rebuild.
command:
	cargo build --locked --bins --examples

test: test-rust test-browser

# The ignored tests need Elexon's data. Where it should be there, they run, and fail if a file is missing.
test-rust: wasm-target
	cargo test --locked $(if $(CASHOUT_DATA)$(wildcard ../shared),-- --include-ignored)
	for example in $(basename $(notdir $(wildcard examples/*.rs))); do cargo run --locked --quiet --example $$example || exit; done
	$(WITH) wasm cargo test $(QUICK_WASM) -p cashout-www --lib

test-browser: quick-site command
	$(PLAYWRIGHT) --grep-invert '$(RELEASE_TESTS)'

test-release: site package command
	$(PLAYWRIGHT) --grep '$(RELEASE_TESTS)|$(REPEATED_TESTS)'
	tests/install.sh

bench: site package
	cargo bench --locked --bench speed
	node benches/wasm.js
	$(WITH) chromium node benches/page.js

lint: wasm-target $(NODE_MODULES)
	cargo fmt --all --check
	cargo fmt --manifest-path .fuzz/Cargo.toml --check
	cargo clippy --locked -p cashout -p cashout-bindgen --all-targets -- -D warnings
	$(WITH) wasm cargo clippy $(QUICK_WASM) -p cashout-www -p cashout-npm --all-targets -- -D warnings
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
