# shellcheck shell=bash
# Completion for roadq and roadqd. Commands and options are read from the programs' own --help.
# Where nothing is offered, bash completes file names.

# _roadq_values OPTION [QUESTION]
_roadq_values() {
    case $1:${2-} in
    --by:*) echo length time ;;
    --format:*) echo auto csv dimacs gruff escape highway thailand ;;
    --given:closure) echo limit budget ;;
    --given:upgrade) echo upgrades time ;;
    --given:curfew) echo departure arrival ;;
    esac
}

# _roadq_choices PROGRAM WORD, where the caller's `before` holds the words in between.
_roadq_choices() {
    local program=$1 word=$2 earlier commands command='' question=''
    if [[ ${program##*/} != roadqd ]]; then
        commands=$'\n'$("$program" --help 2>/dev/null |
            sed -nE '/^Commands:/,/^$/s/^  ([a-z]+) .*/\1/p')$'\n'
        for earlier in "${before[@]}"; do
            [[ $commands == *$'\n'"$earlier"$'\n'* ]] || continue
            command=${command:-$earlier}
            question=$earlier
        done
    fi
    local last=${before[*]: -1} options
    options=$("$program" ${command:+"$command"} --help 2>/dev/null | grep -E '^ +(roadqd )?--')
    if [[ $last == --* && $options == *"  $last "[[:upper:]]* ]]; then
        _roadq_values "$last" "$question"
    elif [[ $word == -* ]]; then
        grep -oE -- '--[a-z][a-z-]*' <<<"$options" | sort -u
    else
        case $command:$question in
        :) echo "${commands-}" ;;
        curve:curve) echo closure upgrade ;;
        sample:sample | bench:bench) echo closure upgrade curfew heat route ;;
        esac
    fi
}

_roadq() {
    local before=("${COMP_WORDS[@]:1:COMP_CWORD-1}")
    # bash makes three words of --name=value.
    [[ ${before[*]: -1} != = ]] || unset 'before[-1]'
    mapfile -t COMPREPLY < <(compgen -W "$(_roadq_choices "$1" "$2")" -- "$2")
}

complete -o default -F _roadq roadq roadqd
