#!/bin/sh
# Usage: fuzz/run.sh TARGET [SECONDS] [SEED_FOLDER...]
# Does what `cargo fuzz run --sanitizer none` does, with no need to install cargo-fuzz.
set -eu
fuzz=$(dirname "$0")
target=$1
seconds=${2:-600}
shift $(($# < 2 ? $# : 2))
# The smallest .pst that Outlook writes has 265 KiB.
if [ "$target" = pst ]; then max_len=300000; else max_len=65536; fi
host=$(rustc --print host-tuple)

RUSTFLAGS="--cfg fuzzing -Cdebug-assertions -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
-Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
-Cllvm-args=-sanitizer-coverage-trace-compares" \
  cargo build --release --manifest-path "$fuzz/Cargo.toml" --target "$host" --bin "$target"

mkdir -p "$fuzz/corpus/$target" "$fuzz/artifacts/$target"
exec "$fuzz/target/$host/release/$target" -max_total_time="$seconds" -max_len="$max_len" -timeout=10 -malloc_limit_mb=64 \
  -print_final_stats=1 -artifact_prefix="$fuzz/artifacts/$target/" "$fuzz/corpus/$target" "$@"
