set positional-arguments

famopt := "cargo run --release --locked --package famopt --"
famopt_with_milp := "cargo run --release --locked --package famopt --all-features --"

# List the recipes
default:
    @just --list --unsorted

# Solve the paper's study, draw Figures 3-11, and compare the costs with the committed ones
reproduce *flags:
    {{ famopt }} run experiments/paper.toml "$@"

# Prove the paper's study again under the checker, and say so in its report
certify *flags:
    {{ famopt }} certify results/paper "$@"
    {{ famopt }} report results/paper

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

# Where standardization stops paying, over the shapes of production costs
cost-shapes *flags:
    {{ famopt }} run experiments/cost-shapes.toml "$@"

# What single and dual sourcing cost
sourcing *flags:
    {{ famopt }} run experiments/sourcing.toml "$@"

# What a cap on the number of modules costs
part-numbers *flags:
    {{ famopt }} run experiments/part-numbers.toml "$@"

# The paper's question on large families
industrial *flags:
    {{ famopt }} run experiments/industrial.toml "$@"

# The native solver against CBC, HiGHS and microlp, and against SCIP and CP-SAT where they are installed
compare *flags: milp-libraries
    {{ famopt_with_milp }} compare experiments/backends.toml "$@"

# All tests, in Rust and Python, with every solver that this machine has or can install
test *flags: milp-libraries
    scripts/apt-install coinor-cbc glpk-utils python3
    scripts/test "$@"

# Formatting, lints and types
lint: milp-libraries
    cargo fmt --all --check
    cargo clippy --workspace --all-targets --all-features --locked -- -D warnings
    RUSTDOCFLAGS="-D warnings" cargo doc --workspace --all-features --no-deps --locked
    scripts/apt-install shellcheck
    shellcheck justw .ci/run scripts/*
    scripts/lint-python
    scripts/lint-web

# The report in headless Chromium
test-browser: test-binary
    scripts/test-browser target/debug/famopt

# A study on a real Slurm, on loopback alone
test-slurm: test-binary
    scripts/test-slurm target/debug/famopt

# The ready entries for Gurobi, CPLEX, SCIP, CP-SAT and HiGHS, with their makers' PyPI packages
test-peers: milp-libraries
    scripts/test-peers

# Installs with cargo and with pip, from git and from packages, and runs each
test-install *half:
    scripts/test-install "$@"

# Type-checks the program for macOS on ARM and for Windows
check-systems:
    scripts/check-systems

# The default solver on a sample of the study, with its projected time, and on engineering families
bench:
    cargo build --release --locked --example bench --example bench-families
    target/release/examples/bench
    target/release/examples/bench-families

# The default solver with each of its parts switched off in turn
bench-ablation *flags:
    cargo run --release --locked --package famopt-solvers --example bench-ablation -- "$@"

# The default solver on several threads against one
bench-threads threads="2":
    cargo run --release --locked --package famopt --example bench-threads -- "$1"

# The vector kernels, for each instruction set of this processor
bench-kernels *flags:
    cargo bench --locked --package famopt-solvers --features bench --bench kernels -- "$@"

# Costs and certified gaps on large families
bench-large *flags:
    cargo run --release --locked --package famopt-solvers --example bench-large -- "$@"

# How near the bound of large families comes to the optimum of its linear program
bench-ascent: milp-libraries
    cargo run --release --locked --package famopt-solvers --features highs --example bench-ascent

# How the time to read an instance grows with its size
bench-reading:
    cargo bench --locked --package famopt-core --bench reading

[private]
test-binary: (test "--no-run")

[private]
milp-libraries:
    scripts/apt-install coinor-libcbc-dev pkg-config cmake make g++ libclang-dev
