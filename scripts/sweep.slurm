#!/usr/bin/env bash
#SBATCH --job-name=oscillon-sweep
#SBATCH --array=1-8
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=4
#SBATCH --threads-per-core=1
#SBATCH --time=04:00:00
#
# Runs a study as a job array, a part for each task. Submit the same line again to do the runs that are missing.
#
#   sbatch --array=1-16 scripts/sweep.slurm study.toml DIR [options of `oscillon sweep`]
#
# Both paths must be on a file system that all nodes share. DIR gets results.csv and, at the end, summary.txt.
# Settings, from the environment:
#
#   OSCILLON  the program [oscillon]
set -euo pipefail

if (($# < 2)) || [[ -z ${SLURM_ARRAY_TASK_ID:-} ]]; then
  echo "usage: sbatch --array=1-N sweep.slurm STUDY.toml DIR [options]" >&2
  exit 1
fi
# Any evenly spaced tasks will do, such as 0-7.
first=${SLURM_ARRAY_TASK_MIN:?} last=${SLURM_ARRAY_TASK_MAX:?} step=${SLURM_ARRAY_TASK_STEP:-1}
part=$(((SLURM_ARRAY_TASK_ID - first) / step + 1))
parts=$(((last - first) / step + 1))
if ((parts != SLURM_ARRAY_TASK_COUNT)); then
  echo "The array has gaps, so some parts will not be done; give a range, such as --array=1-$parts" >&2
fi

# Through exec, it gets Slurm's SIGTERM at the time limit, and writes its table.
exec "${OSCILLON:-oscillon}" sweep "$1" --output "$2" --part "$part/$parts" --no-mpi --progress "${@:3}"
