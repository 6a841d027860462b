#!/bin/sh
# Runs a sweep as a Slurm job array, a shard a task. Submit it again, or only the tasks that failed,
# to resume. Each task has a database of its own, since locks on shared file systems are unreliable.
# usage: sbatch --array=0-15 sweep-slurm.sh 16 FOLDER [SWEEP OPTION...]
# then:  vodemu merge --db sweep.db FOLDER/*.db
#SBATCH --job-name=vodemu-sweep
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --output=vodemu-sweep-%A-%a.log
set -eu
if [ $# -lt 3 ] || [ -z "${SLURM_ARRAY_TASK_ID-}" ]; then
    echo "usage: sbatch --array=0-LAST sweep-slurm.sh SHARDS FOLDER [SWEEP OPTION...]" >&2
    exit 2
fi
# Not SLURM_ARRAY_TASK_COUNT, which changes when only some tasks are submitted again.
shards=$1
folder=$2
shift 2

mkdir -p -- "$folder"
# Where there are no file locks this folder stands for one, and a killed attempt may have left it.
rmdir -- "$folder/$SLURM_ARRAY_TASK_ID.db.lock" 2>/dev/null || true
exec vodemu sweep --threads "${SLURM_CPUS_PER_TASK:-1}" "$@" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --db "$folder/$SLURM_ARRAY_TASK_ID.db"
