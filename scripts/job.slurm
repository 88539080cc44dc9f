#!/usr/bin/env bash
#SBATCH --job-name=oscillon
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=4
#SBATCH --threads-per-core=1
#SBATCH --time=04:00:00
#SBATCH --dependency=singleton
#
# Solves a compiled network within the job's wall time. Submit the same line again to go on from its checkpoint.
#
#   oscillon compile formula.cnf -o formula.h5
#   sbatch scripts/job.slurm formula.h5 RUN_DIR [model options, such as --seed 7]
#
# Both paths must be on a file system that all nodes share. RUN_DIR gets checkpoint/, trace/ and result.json.
# `singleton` runs jobs of one name in turn, so give each run its own --job-name. In a job array, %a in an
# argument is the task's number, as in `run-%a --seed %a`; give --dependency= to run the tasks side by side.
# Settings, from the environment:
#
#   OSCILLON          the program [oscillon]
#   CHECKPOINT_EVERY  cycles between checkpoints [1000]
#   MARGIN_SECONDS    the time kept for the last cycle and checkpoint, up to half of the job [300]
#   RECORD            values or events, for a trace [none]
#   SLURM_MPI_TYPE    how srun starts MPI; see `srun --mpi=list` [pmix]
set -euo pipefail

if (($# < 2)); then
  echo "usage: sbatch job.slurm FILE.h5 RUN_DIR [model options]" >&2
  exit 1
fi
[[ -z ${SLURM_ARRAY_TASK_ID:-} ]] || set -- "${@//%a/$SLURM_ARRAY_TASK_ID}"
network=$1 run=$2
shift 2
options=("$@" --checkpoint-every "${CHECKPOINT_EVERY:-1000}" --threads "${SLURM_CPUS_PER_TASK:-1}" --json --progress)
[[ -z ${RECORD:-} ]] || options+=(--trace "$run/trace" --record "$RECORD")

# Not every job waits for its turn, and this script moves what it takes for leftovers.
mkdir -p "$run"
other=$(cat "$run/job" 2>/dev/null) || other=$SLURM_JOB_ID
if [[ $other != "$SLURM_JOB_ID" ]] &&
  squeue --noheader --jobs "$other" --states RUNNING,SUSPENDED --format '%A %L' 2>/dev/null | grep "^$other " >/dev/null; then
  echo "Job $other is still at work in $run; submit this one again once that has ended." >&2
  exit 1
fi
echo "$SLURM_JOB_ID" >"$run/job"

# The program never overwrites a file. A job that was killed just after it ended may have left this one.
keep_result() {
  [[ ! -e $run/new-result.json ]] || mv "$run/new-result.json" "$run/result.json"
}
keep_result

if [[ " $* " != *" --keep-going "* ]] && grep -Eqs '"status":"(solved|unsatisfiable)"' "$run/result.json"; then
  echo "$run/result.json already holds the answer"
  exit 0
fi

# squeue gives the time left as [[days-]hours:]minutes:seconds. One task's id also stands for its whole array.
left=$(squeue --noheader --jobs "$SLURM_JOB_ID" --format '%A %L' | sed -n "s/^$SLURM_JOB_ID //p") || left=unknown
if [[ $left =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
  hours=$((10#0${BASH_REMATCH[2]} * 24 + 10#0${BASH_REMATCH[4]}))
  seconds=$((hours * 3600 + 10#${BASH_REMATCH[5]} * 60 + 10#${BASH_REMATCH[6]}))
  margin=${MARGIN_SECONDS:-300}
  options+=(--time-limit $((seconds > 2 * margin ? seconds - margin : seconds / 2)))
else
  echo "The job's time left is ${left:-unknown}, so the run has no time limit." >&2
fi

if [[ -e $run/checkpoint/checkpoint ]]; then
  task=(resume "$run/checkpoint")
else
  # A job that was killed before its first checkpoint leaves folders that `solve` would refuse.
  for folder in "$run/checkpoint" "$run/trace"; do
    [[ ! -e $folder ]] || mv --no-target-directory --backup=numbered "$folder" "$folder.abandoned"
  done
  task=(solve "$network" --checkpoint "$run/checkpoint")
fi

status=0
srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --threads-per-core=1 \
  --cpu-bind=cores --distribution=block:block --kill-on-bad-exit=1 \
  "${OSCILLON:-oscillon}" "${task[@]}" --output "$run/new-result.json" "${options[@]}" || status=$?
[[ -e $run/new-result.json ]] || exit $((status == 0 ? 1 : status))
keep_result
echo "The result so far is in $run/result.json"
exit "$status"
