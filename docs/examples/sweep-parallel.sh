#!/bin/bash
# Runs a sweep's shards under GNU parallel and merges their databases. Run it again to resume.
# usage: sweep-parallel.sh SHARDS DATABASE [SWEEP OPTION...]
set -euo pipefail
if [[ $# -lt 3 || ! $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 SHARDS DATABASE [SWEEP OPTION...]" >&2
    exit 2
fi
shards=$1
database=$2
shift 2

mkdir -p -- "$database.shards"
# Whole command lines, since parallel would replace the braces of an option such as --video-pattern.
for ((shard = 0; shard < shards; shard++)); do
    printf '%q ' vodemu sweep --threads 1 "$@" --shard "$shard/$shards" \
        --db "$database.shards/$shard.db"
    echo
done | PARALLEL_SHELL=$BASH parallel --halt soon,fail=1 >/dev/null
vodemu merge --db "$database" -- "$database.shards"/*.db
