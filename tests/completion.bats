#!/usr/bin/env bats

load helpers

# offers TOOL WORD...: what bash would offer for the last word.
offers() {
    # shellcheck source=../data/completion.bash
    source "$ROOT/data/completion.bash"
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    _bondgas "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "${COMPREPLY[*]}"
}

@test "completion: every tool has it, and it offers every option of the help" {
    local tool
    for tool in "$ROOT"/tools/*.c; do
        tool=$(basename "$tool" .c)
        [[ $(offers "$tool" --) == "$("$tool" --help | grep -oE '^ {1,6}(-., )?--[a-z0-9-]+' | sed 's/.* //' | xargs)" ]]
        (offers "$tool" -- && complete -p "$tool")
    done
}

@test "completion: it offers an option's choices, after a space or an equals sign" {
    [[ $(offers lgkmc --rat) == --rates ]]
    [[ $(offers lgkmc --rates m) == "meanfield metropolis" ]]
    [[ $(offers lgkmc --rates = g) == glauber ]]
    [[ $(offers fullmem --preset =) == "fig5a fig5b fig5c" ]]
}

@test "completion: where a number or a file belongs, it offers no option" {
    [[ -z $(offers lgkmc --drive -) && -z $(offers bond-plot -o "") ]]
}
