# shellcheck shell=bash
# Bash completion for fluxlens.

_fluxlens() {
  # shellcheck disable=SC2034 # _init_completion sets them all.
  local cur prev words cword
  _init_completion || return
  if [[ $cur == -* ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$(_parse_help "$1" --help-all)" -- "$cur")
  else
    _filedir
  fi
}

complete -F _fluxlens fluxlens
