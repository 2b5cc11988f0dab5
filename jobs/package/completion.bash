# shellcheck shell=bash
# Completion for upsetmc. Commands, flags and examples come from the program itself.

# Adds the files that match $1 and have one of the endings that follow, and folders.
_upsetmc_files() {
  local start=$1 ending
  shift
  compopt -o filenames 2>/dev/null
  mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(
    compgen -d -- "$start"
    for ending; do compgen -f -X "!*.$ending" -- "$start"; done
  )
}

# Adds the lines of standard input that start with $1.
_upsetmc_words() {
  local word
  while read -r word; do
    if [[ $word == "$1"* ]]; then COMPREPLY+=("$word"); fi
  done
}

_upsetmc_examples() { "$1" example 2>/dev/null | cut -d ' ' -f 1; }

_upsetmc() {
  local program=${1/#\~\//$HOME/} word=$2 before=$3 command=() help
  COMPREPLY=()
  if ((COMP_CWORD > 1)); then command=("${COMP_WORDS[1]}"); fi
  help=$("$program" "${command[@]}" --help 2>/dev/null) || return

  # Bash splits words at "=" and ":".
  if [[ $before == [=:] ]]; then before=${COMP_WORDS[COMP_CWORD - 2]}; fi
  if [[ ${COMP_LINE:0:COMP_POINT} == *" example:$word" ]]; then
    _upsetmc_words "$word" < <(_upsetmc_examples "$program")
  elif [[ $before == --format ]]; then
    _upsetmc_words "$word" < <(printf '%s\n' text json csv html)
  elif [[ $before == -o || $before == --output ]]; then
    _upsetmc_files "$word" h5
  elif [[ $before == --* && $help == *"  $before "[A-Z]* ]]; then
    return
  elif [[ $word == -* ]]; then
    _upsetmc_words "$word" < <(sed -n 's/^  \(-[^ ]*\).*/\1/p' <<<"$help" | tr , '\n')
  elif ((COMP_CWORD == 1)); then
    _upsetmc_words "$word" < <(sed -n '/^Subcommands:/,/^$/s/^  \([a-z][^ ]*\).*/\1/p' <<<"$help")
  elif [[ ${command[0]} == example ]]; then
    _upsetmc_words "$word" < <(_upsetmc_examples "$program")
  elif [[ $help == *"  STUDY "* ]]; then
    _upsetmc_files "$word" toml dft
    if ((${#COMPREPLY[@]} == 0)) && [[ example: == "$word"* ]]; then
      COMPREPLY=(example:)
      compopt +o filenames -o nospace 2>/dev/null
    fi
  else
    _upsetmc_files "$word" h5
  fi
  return 0
}

complete -F _upsetmc upsetmc
