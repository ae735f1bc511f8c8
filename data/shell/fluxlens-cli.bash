# shellcheck shell=bash
# Bash completion for fluxlens-cli. It asks the program for its commands, options, formats and templates.

_fluxlens_cli_run() {
  local program=${words[0]}
  __expand_tilde_by_ref program
  LC_ALL=C.UTF-8 LANGUAGE=C "$program" "$@"
}

_fluxlens_cli_ask() {
  _fluxlens_cli_run "$@" 2>/dev/null
}

# Prints the names that an option takes, which the program lists when it refuses another.
_fluxlens_cli_names() {
  _fluxlens_cli_run "$@" '?' 2>&1 | sed -n 's/.* are: //p' | tr -d ,
}

_fluxlens_cli_offer() {
  mapfile -t COMPREPLY < <(compgen -W "$*" -- "$cur")
}

# Prints "--NAME" or "--NAME=VALUE" for each option of the command.
_fluxlens_cli_options() {
  _fluxlens_cli_ask "${words[1]}" --help | sed -nE 's/^  (-., )?(--[^ ]+).*/\2/p'
}

# Prints the values of option $1, where its help ends in "a, b or c".
_fluxlens_cli_choices() {
  local word='[[:lower:]][[:alnum:]-]*'
  _fluxlens_cli_ask "${words[1]}" --help | grep -F -- " $1=" | sed 's/ (the default)//' |
    grep -oE "($word, )+$word or $word\$" | sed 's/,//g; s/ or / /'
}

# Completes the value of option $1, which the help calls $2.
_fluxlens_cli_value() {
  case $1=$2 in
  --from=*) _fluxlens_cli_offer "$(_fluxlens_cli_ask formats | awk '{ print $1 }')" ;;
  --to=*) _fluxlens_cli_offer "$(_fluxlens_cli_ask formats | awk '$3 == "rw" { print $1 }')" ;;
  --encoding=*) _fluxlens_cli_offer "$(_fluxlens_cli_names scan /dev/null --encoding)" ;;
  --file-system=*) _fluxlens_cli_offer "$(_fluxlens_cli_names new pc-160 /dev/null/none.img --file-system)" ;;
  *=FILE* | *=OUT | *=DUMP) _filedir ;;
  *=FOLDER) _filedir -d ;;
  *'|'*) _fluxlens_cli_offer "$(tr '|' '\n' <<<"$2" | grep -x '[[:lower:][:digit:]-]*')" ;;
  *=NAME | *=VIEW | *=WHAT) _fluxlens_cli_offer "$(_fluxlens_cli_choices "$1")" ;;
  esac
}

# Succeeds if no operand comes before the cursor. $1 lists the options.
_fluxlens_cli_is_first_operand() {
  local i
  for ((i = 2; i < cword; i++)); do
    [[ ${words[i]} == -* ]] || return 1
    [[ $1 != *"${words[i]}="* ]] || ((i++))
  done
  return 0
}

_fluxlens_cli() {
  local cur prev words cword split options option
  _init_completion -s || return
  if ((cword == 1)); then
    _fluxlens_cli_offer --help --version "$(_fluxlens_cli_ask --help | awk '/^  [a-z]/ { print $1 }')"
    return
  fi

  options=$(_fluxlens_cli_options)
  [[ $prev != -o ]] || prev=--output
  while read -r option; do
    if [[ $option == "$prev="* ]]; then
      _fluxlens_cli_value "$prev" "${option#*=}"
      return
    fi
  done <<<"$options"
  [[ $split != true ]] || return

  if [[ $cur == -* ]]; then
    _fluxlens_cli_offer "$(cut -d= -f1 <<<"$options")"
  elif [[ ${words[1]} == new ]] && _fluxlens_cli_is_first_operand "$options"; then
    _fluxlens_cli_offer "$(_fluxlens_cli_ask new | awk '/^[^ ]/ { print $1 }')"
  else
    _filedir
  fi
}

complete -F _fluxlens_cli fluxlens-cli
