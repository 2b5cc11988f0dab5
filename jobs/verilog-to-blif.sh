#!/usr/bin/env bash
# Synthesises Verilog with Yosys into a BLIF netlist for [circuit]: of a Liberty library's
# cells with --library, and of plain gates without. Modules and registers keep their names, and
# instances of the library's cells stay as they are. --flatten optimises across the modules, which
# loses their names. upsetmc also reads Verilog itself, a gate-level netlist without any help.
#
# Usage: verilog-to-blif.sh [--top MODULE] [--library CELLS.lib] [--flatten] [--force]
#                           -o OUT.blif FILE.v...
#   verilog-to-blif.sh --top cpu --library osu018_stdcells.lib -o cpu.blif cpu.v alu.v
set -euo pipefail

fail() {
  echo "verilog-to-blif.sh: $1" >&2
  exit 2
}

top='' library='' output='' force='' flatten='' sources=()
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
    --flatten) flatten=yes ;;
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
cells=gates
if [[ -n $library ]]; then
  gzip -dcf -- "$library" >"$work/cells.lib"
  cells=library
fi
choose_top=${top:+-top $top}
sed -e "s|@WORK@|$work|g; s|@TOP@|${choose_top:--auto-top}|; s|^#$cells ||" \
  -e "${flatten:+s|^#flatten ||}" "$(dirname "$(readlink -f "$0")")/synthesis.ys" >"$work/script.ys"
yosys -q -f 'verilog -sv' -s "$work/script.ys" "${sources[@]}" >&2 ||
  fail "Yosys could not synthesise the design; see its message above. A gate-level netlist needs \
no conversion: give it to upsetmc as it is"
# From this list, upsetmc tells which registers were merged or removed.
sed 's/^/# register /' "$work/registers" >>"$work/netlist.blif"
cp -- "$work/netlist.blif" "$output"
