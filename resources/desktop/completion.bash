# Completion for tarn and tarn-cli. It reads their --help, and so is never out of date.
# shellcheck shell=bash

_tarn_complete() {
    local program="$1" word="$2" previous="$3" help candidates=""
    if [[ "$program" == *tarn-cli ]] && ((COMP_CWORD > 1)); then
        help="$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null)"
        [[ "$previous" == filter ]] && previous=OPERATOR
        candidates="$(awk -v name="$previous" '$1 == name && $2 ~ /^[a-z0-9-]+(\|[a-z0-9-]+)+$/ { gsub(/\|/, " ", $2); print $2 }' <<<"$help")"
    else
        help="$("$program" --help 2>/dev/null)"
        candidates="$(awk 'listing && /^  [a-z]/ { print $1 } tolower($0) == "subcommands:" { listing = 1 }' <<<"$help")"
    fi
    if [[ "$word" == -* ]]; then
        candidates="$(grep -oE '^ +(-[a-z], *)?--[a-z-]+' <<<"$help" | grep -oE -- '--[a-z-]+')"
    fi
    mapfile -t COMPREPLY < <(compgen -W "$candidates" -- "$word")
}

complete -o default -F _tarn_complete tarn tarn-cli
