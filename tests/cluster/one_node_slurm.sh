#!/usr/bin/env bash
# Runs a command beside a one-node Slurm, which is installed if need be. Needs root.
# Slurm has network, process and host-name namespaces of its own: it reaches only its own loopback,
# and ends with the command. Usage: one_node_slurm.sh FOLDER COMMAND...
set -euo pipefail

if (($$ != 1)); then
  if ! command -v slurmctld slurmd sbatch munged ip | awk 'END { exit NR != 5 }'; then
    apt-get update
    apt-get install -y --no-install-recommends munge slurmctld slurmd slurm-client iproute2
  fi
  exec unshare --net --uts --pid --fork --mount-proc --kill-child bash "$0" "$@"
fi

state=$1
shift
mkdir -p "$state"/{controller,node}
hostname localhost
ip link set lo up
# Name look-ups return nothing while 127.0.0.1 is the only address.
ip address add 127.0.0.2/8 dev lo
export OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_btl=self,vader OMPI_MCA_pml=ob1

mungekey --create --keyfile="$state/munge.key"
munged --key-file="$state/munge.key" --socket="$state/munge.socket" --pid-file="$state/munge.pid" \
  --seed-file="$state/munge.seed" --log-file="$state/munge.log"

# The node claims eight cores, so that the scripts run with their default resources. A requeued
# job waits for cred_expire.
export SLURM_CONF=$state/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge.socket,cred_expire=10
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=2,batch_sched_delay=0
SlurmdParameters=config_overrides
KillOnBadExit=1
MinJobAge=3600
MailProg=/bin/true
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/controller.pid
SlurmdPidFile=$state/node.pid
SlurmctldLogFile=$state/controller.log
SlurmdLogFile=$state/node.log
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8
PartitionName=batch Nodes=localhost Default=YES
EOF
slurmctld
slurmd
for ((tries = 0; tries < 60; ++tries)); do
  if [[ $(sinfo --noheader --format=%T) == idle ]]; then
    "$@"
    exit
  fi
  sleep 1
done
tail "$state"/*.log >&2
echo "one_node_slurm.sh: the node did not come up" >&2
exit 1
