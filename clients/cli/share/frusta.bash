# Completion for frusta. The commands and their flags come from its own help.
# shellcheck shell=bash

_frusta() {
    local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]} choices
    # Bash makes a word of the "=" in --flag=value.
    [[ $flag == = ]] && flag=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $word == = ]] && word=
    case $flag in
    --format) choices="png jpeg apng webp raw json npy npz tar" ;;
    --compression) choices="fast small" ;;
    --view) choices="front back left right top bottom isometric dimetric" ;;
    --plate) choices="1 2 all" ;;
    --lights) choices="model" ;;
    --up) choices="x y z" ;;
    --projection) choices="perspective orthographic cavalier cabinet" ;;
    --antialias) choices="1 4 16" ;;
    --look) choices="plain studio traced" ;;
    --tone-mapping) choices="none neutral aces agx" ;;
    --environment) choices="studio daylight room" ;;
    --filter) choices="linear nearest" ;;
    --simd) choices="best baseline avx2 avx512" ;;
    --background | --color | --edges) choices="transparent white black gray silver red green blue yellow" ;;
    *)
        if ((COMP_CWORD == 1)); then
            choices="--help --version $("$1" --help | sed -n '/^commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')"
        elif [[ $word == -* ]]; then
            choices=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]*\).*/\1/p')
        fi
        ;;
    esac
    [[ $flag == --format && ${COMP_WORDS[1]} == calibrate ]] && choices="json fspy"
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _frusta frusta
