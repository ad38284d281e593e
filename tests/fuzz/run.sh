#!/usr/bin/env bash
# Builds and runs the libFuzzer targets. ./dev fuzz calls it with the build folder first.
set -euo pipefail
build=$1
shift
here=$(dirname "$0")
seconds=600

targets=()
for source in "$here"/*_fuzz.c; do
    targets+=("$(basename "$source" _fuzz.c)")
done

if [[ ${1-} == --help ]]; then
    echo "Usage: ./dev fuzz [--seconds N] [TARGET...]"
    echo "Runs each target for N seconds ($seconds by default). Targets: ${targets[*]}"
    echo "The corpus grows in $build/corpus, and an input that fails is saved in $build/findings."
    exit
fi
if [[ ${1-} == --seconds ]]; then
    seconds=$2
    shift 2
fi
(($# == 0)) || targets=("$@")

for target in "${targets[@]}"; do
    ninja -C "$build" "tests/fuzz/${target}_fuzz"
    mkdir -p "$build/corpus/$target" "$build/findings"
    UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 "$build/tests/fuzz/${target}_fuzz" \
        -max_total_time="$seconds" -max_len=4096 -timeout=30 -verbosity=0 -print_final_stats=1 \
        -artifact_prefix="$build/findings/$target-" "$build/corpus/$target" "$here/seeds/$target"
done
