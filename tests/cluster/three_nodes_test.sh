#!/usr/bin/env bash
# Runs the program on three nodes joined by TCP, and cuts a link. The nodes are network namespaces
# on a bridge, all inside namespaces of the test's own, so nothing reaches the real network and
# nothing outlives the test. Needs root. Usage, after a build: three_nodes_test.sh [PYTEST_OPTION...]
set -euo pipefail
here=$(dirname "$(readlink -f "$0")")
if ((EUID != 0)); then
  echo "three_nodes_test.sh: namespaces need root; run this with sudo" >&2
  exit 2
fi
if (($$ != 1)); then
  command -v ip >/dev/null || { apt-get update && apt-get install -y iproute2; }
  exec unshare --net --uts --pid --fork --mount-proc --kill-child bash "$0" "$@"
fi

mount -t tmpfs tmpfs /run
echo "127.0.0.1 localhost" >/run/hosts
ip link add switch type bridge
ip link set switch up
for number in 1 2 3; do
  node=node$number
  ip netns add "$node"
  ip link add "$node" type veth peer name eth0 netns "$node"
  ip link set "$node" master switch up
  ip -n "$node" address add "10.0.0.$number/24" dev eth0
  ip -n "$node" link set eth0 up
  ip -n "$node" link set lo up
  echo "10.0.0.$number $node" >>/run/hosts
done
mount --bind /run/hosts /etc/hosts

# Stands in for ssh: on-node NODE COMMAND...
cat >/run/on-node <<'END'
#!/bin/bash
exec ip netns exec "$1" unshare --uts bash -c "hostname $1; ${*:2}"
END
chmod +x /run/on-node

UPSETMC=${UPSETMC_BUILD:-$here/../../build}/upsetmc PYTHONPATH=$here/../e2e \
  /usr/bin/python3 -m pytest -v -p no:cacheprovider "$here/three_nodes_cases.py" "$@"
