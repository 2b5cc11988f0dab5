#!/usr/bin/env bash
# Installs the Debian 12 packages that are missing, as root or through sudo.
# Usage: jobs/packages.sh build|test
set -euo pipefail

packages=(g++ cmake make libopenmpi-dev openmpi-bin libhdf5-dev libboost-dev librandom123-dev
  libhwy-dev libeigen3-dev libcli11-dev libtomlplusplus-dev nlohmann-json3-dev libfmt-dev
  zlib1g-dev libexpat1-dev)
case ${1:-} in
  build) ;;
  test)
    packages+=(catch2 git hdf5-tools python3 python3-pytest python3-pytest-xdist python3-h5py
      python3-scipy clang-format clang-tidy shellcheck python3-flake8 python3-mypy libomp-14-dev
      chromium chromium-sandbox yosys iverilog berkeley-abc qflow-tech-osu018 dpkg-dev file man-db
      procps python3-pandas python3-matplotlib python3-pip python3-setuptools python3-wheel scram)
    ;;
  *)
    echo "usage: $0 build|test" >&2
    exit 2
    ;;
esac

if ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian, so nothing is installed; docs/guide/install.md lists what is needed." >&2
  exit 0
fi

missing=()
for package in "${packages[@]}"; do
  status=$(dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null || true)
  grep -qx installed <<<"$status" || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

as_root=()
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null; then
    echo "Ask an administrator to run: apt-get install ${missing[*]}" >&2
    exit 1
  fi
  as_root=(sudo)
fi
echo "Installing ${missing[*]}"
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get install -y -qq --no-install-recommends "${missing[@]}"
