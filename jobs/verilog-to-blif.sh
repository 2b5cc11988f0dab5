#!/usr/bin/env bash
# Synthesises Verilog with Yosys into a BLIF netlist for [circuit]: of a Liberty library's
# cells with --library, and of plain gates without. Registers keep their names, and instances of
# the library's cells stay as they are.
#
# Usage: verilog-to-blif.sh [--top MODULE] [--library CELLS.lib] [--force] -o OUT.blif FILE.v...
#   verilog-to-blif.sh --top cpu --library osu018_stdcells.lib -o cpu.blif cpu.v alu.v
set -euo pipefail

fail() {
  echo "verilog-to-blif.sh: $1" >&2
  exit 2
}

top='' library='' output='' force='' sources=()
while (($# > 0)); do
  case $1 in
    -h | --help) exec sed -n '2,/^set /s/^# \?//p' "$0" ;;
    --top | --library | -o)
      (($# > 1)) || fail "$1 needs a value"
      case $1 in
        --top) top=$2 ;;
        --library) library=$2 ;;
        -o) output=$2 ;;
      esac
      shift
      ;;
    --force) force=yes ;;
    -*) fail "unknown option $1; see --help" ;;
    *) sources+=("$1") ;;
  esac
  shift
done
[[ -n $output && ${#sources[@]} -gt 0 ]] || fail "name the Verilog files and -o OUT.blif; see --help"
[[ $top =~ ^[A-Za-z0-9_]*$ ]] || fail "--top must be a plain module name"
[[ -n $force || ! -e $output ]] || fail "$output exists; add --force to replace it"
for file in "${sources[@]}" ${library:+"$library"}; do
  [[ -f $file && -r $file ]] || fail "cannot read $file; check the path"
done
command -v yosys >/dev/null || fail "yosys is not installed; on Debian, apt install yosys"

# The user's paths stay out of the Yosys script, where a space or a semicolon would be syntax.
work=$(mktemp -d /tmp/verilog-to-blif.XXXXXX)
trap 'rm -rf "$work"' EXIT
cells='' prepare=dffunmap mapping='abc -g AND,NAND,OR,NOR,XOR,XNOR'
if [[ -n $library ]]; then
  cp -- "$library" "$work/cells.lib"
  cells="read_liberty -lib -nooverwrite $work/cells.lib"
  prepare="dfflibmap -prepare -liberty $work/cells.lib"
  mapping="dfflibmap -map-only -liberty $work/cells.lib; abc -liberty $work/cells.lib"
fi
choose_top=${top:+-top $top}
# Yosys holds initial values on wires and writes them only on .latch lines, so they are moved to
# the cells as attributes. Mapping drops a cell's attributes but keeps its name.
# -conn writes a net's other names as wires, where the default is buffers that could be hit.
cat >"$work/script.ys" <<SCRIPT
$cells
hierarchy -check ${choose_top:--auto-top}; proc; flatten; check -assert
synth -nofsm -nordff; setundef -zero
$prepare
splitnets -ports a:init; attrmvcp -copy -attr init; select -set high c:* a:init=1'1 %i
$mapping
setattr -set init 1'1 @high; setattr -unset src
opt_clean; write_blif -conn -cname -attr $work/netlist.blif
SCRIPT
yosys -q -f 'verilog -sv' -s "$work/script.ys" "${sources[@]}" >&2 ||
  fail "Yosys could not synthesise the design; see its message above"
cp -- "$work/netlist.blif" "$output"
