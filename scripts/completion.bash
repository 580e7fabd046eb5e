# shellcheck shell=bash
# Bash completion for pagelab. The commands, options and policies come from pagelab itself.

_pagelab() {
    local pagelab=$1 word=$2 previous=$3 choices
    if ((COMP_CWORD == 1)) || [[ $previous == help ]]; then
        choices=$("$pagelab" help | awk '/^  [a-z]/ { print $1 }')
    elif [[ $previous == -p || $previous == --policy || $previous == policies ]]; then
        # Complete the last of a comma list.
        choices=$(compgen -P "${word%"${word##*,}"}" -W "all $("$pagelab" policies --names)")
    elif [[ $previous == --format ]]; then
        choices='table csv json markdown latex'
    elif [[ $previous == --alloc ]]; then
        choices='global equal proportional'
    elif [[ $word == -* ]]; then
        choices="--help $("$pagelab" help "${COMP_WORDS[1]}" |
            sed -En 's/^  (-.,|   ) (--[a-z-]+).*/\2/p')"
    fi 2> /dev/null
    mapfile -t COMPREPLY < <(compgen -W "${choices-}" -- "$word")
}

complete -o default -F _pagelab pagelab
