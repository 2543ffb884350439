# shellcheck shell=bash
# Bash completion for pdncg. Commands, flags and choices are read from its help.

_pdncg() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices
    # Bash splits --flag=value into three words.
    [ "$word" = = ] && word=
    [ "$previous" = = ] && previous=${COMP_WORDS[COMP_CWORD - 2]}

    if [ "$COMP_CWORD" = 1 ]; then
        choices="--help --version $("$program" --help | sed -En 's/^  ([a-z]+) .*/\1/p')"
    elif [[ $previous = --example || ($previous = example && $word != -*) ]]; then
        choices=$("$program" example --list | cut -d' ' -f1)
    elif [[ $word = -* ]]; then
        choices=$("$program" "$command" --help 2> /dev/null |
            sed -En 's/^  (-., )?(--[^ ]+).*/\2/p')
    elif [[ $previous =~ ^--[a-z0-9-]+$ ]]; then
        choices=$("$program" "$command" --help 2> /dev/null | sed -z 's/\n    |/|/g' |
            sed -n "s/^  $previous //p" | tr '|' '\n' | grep -v '^[[:upper:]]')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

# Where nothing is offered, Bash completes file names.
complete -o default -F _pdncg pdncg
