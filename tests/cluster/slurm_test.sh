#!/usr/bin/env bash
# Tests the installed Slurm scripts through real sbatch, on a one-node Slurm of the test's own.
# Slurm needs root; the jobs are submitted by the user "nobody". Takes about five minutes, mostly
# waiting for Slurm's clock. Usage, after a build: slurm_test.sh [PYTEST_OPTION...]
set -euo pipefail
here=$(dirname "$(readlink -f "$0")")
if ((EUID != 0)); then
  echo "slurm_test.sh: Slurm's daemons need root; run this with sudo" >&2
  exit 2
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
umask 022
chmod 755 "$scratch"
cmake --install "${UPSETMC_BUILD:-$here/../../build}" --prefix "$scratch/prefix" >/dev/null
install -d -o nobody "$scratch/home"
install -m 644 "$here/slurm_cases.py" "$scratch/home"
cd "$scratch/home"

"$here/one_node_slurm.sh" "$scratch/slurm" \
  setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups \
  env HOME="$PWD" PATH="$scratch/prefix/bin:/usr/bin:/bin" \
  /usr/bin/python3 -m pytest -v --basetemp=work slurm_cases.py "$@"
