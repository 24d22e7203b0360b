set positional-arguments

famopt := "cargo run --release --locked --package famopt --"
famopt_with_milp := "cargo run --release --locked --package famopt --all-features --"

# List the recipes
default:
    @just --list --unsorted

# Solve the paper's study, draw Figures 3-11, and compare the costs with the committed ones
reproduce *flags:
    {{ famopt }} run experiments/paper.toml "$@"

# A small study with all nine figures
quick *flags:
    {{ famopt }} run experiments/quick.toml "$@"

# Tables and figures again, without solving
report name="paper":
    {{ famopt }} report "results/$1"

# The small experiments behind claims 9, 11 and 12, then the study's report
claims: milp-libraries
    {{ famopt_with_milp }} run experiments/long-times.toml
    {{ famopt_with_milp }} run experiments/two-step.toml
    {{ famopt_with_milp }} compare experiments/milp-times.toml
    {{ famopt_with_milp }} report results/paper

# Which claims survive other values of our constants
sensitivity *flags:
    {{ famopt }} run experiments/sensitivity.toml "$@"

# The paper's question on large families
industrial *flags:
    {{ famopt }} run experiments/industrial.toml "$@"

# The native solver against CBC, HiGHS and microlp
compare *flags: milp-libraries
    {{ famopt_with_milp }} compare experiments/backends.toml "$@"

# All tests, with every solver
test *flags: milp-libraries
    scripts/apt-install coinor-cbc glpk-utils
    cargo test --workspace --all-features --locked "$@"

# Formatting, lints and types
lint: milp-libraries
    cargo fmt --all --check
    cargo clippy --workspace --all-targets --all-features --locked -- -D warnings
    scripts/apt-install shellcheck
    shellcheck justw .ci/run scripts/*
    scripts/lint-web

# The report in headless Chromium
test-browser: test-binary
    scripts/test-browser target/debug/famopt

# A study on a real Slurm, on loopback alone
test-slurm: test-binary
    scripts/test-slurm target/debug/famopt

# Installs from git and from `cargo package`, and runs each
test-install:
    scripts/test-install

# Time, nodes and root gap on a fixed sample, and the projected time of the study
bench:
    cargo run --release --locked --package famopt-runner --example bench

# The vector kernels, for each instruction set of this processor
bench-kernels *flags:
    cargo bench --locked --package famopt-solvers --features bench --bench kernels -- "$@"

# The tabu search against the optimum at the paper's size, and against HiGHS on large families
bench-large *rows: milp-libraries
    cargo build --release --locked --package famopt --all-features --bins --examples
    target/release/examples/bench-large target/release/famopt "$@"

# How the time to read an instance grows with its size
bench-reading:
    cargo bench --locked --package famopt-core --bench reading

[private]
test-binary: (test "--no-run")

[private]
milp-libraries:
    scripts/apt-install coinor-libcbc-dev pkg-config cmake make g++ libclang-dev
