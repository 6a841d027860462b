# shellcheck shell=bash
# Bash completion for vodemu. It asks the program, so it cannot fall out of step with it.

# Prints the choices for the word being typed. Printing none leaves it to file names.
_vodemu_choices() {
    local program=${COMP_WORDS[0]/#\~/$HOME} word=$1 previous=$2 command=("${COMP_WORDS[1]}")
    [[ ${command[0]} == trace ]] && command+=("${COMP_WORDS[2]-}")
    if ((COMP_CWORD == 1)); then
        "$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' | sort -u
    elif ((COMP_CWORD == 2)) && [[ ${command[0]} == trace ]]; then
        "$program" --help | sed -n 's/^  trace \([a-z]*\) .*/\1/p'
    elif [[ $previous == --policy ]]; then
        local name
        for name in $("$program" policies --format csv | sed '1d; s/,.*//' | sort -u); do
            printf '%s\n' "${word%"${word##*,}"}$name"
        done
    elif [[ $previous == --trace-format ]]; then
        echo auto
        "$program" trace formats --format csv | sed '1d; s/,.*//'
    elif [[ $word == -* ]]; then
        "$program" "${command[@]}" --help | sed -n 's/^  \(--[a-z0-9-]*\).*/\1/p'
        echo --help
    elif [[ $previous =~ ^--[a-z0-9-]+$ ]]; then
        "$program" "${command[@]}" --help | sed -n "s/^  $previous \([^ ]*|[^ ]*\).*/\1/p" | tr '|' '\n'
    fi
}

_vodemu() {
    local word=${COMP_WORDS[COMP_CWORD]} choice
    COMPREPLY=()
    while read -r choice; do
        if [[ $choice == "$word"* ]]; then
            COMPREPLY+=("$choice")
        fi
    done < <(_vodemu_choices "$word" "${COMP_WORDS[COMP_CWORD - 1]}" 2>/dev/null)
}

complete -o default -F _vodemu vodemu
