# shellcheck shell=bash
# Sourced by the other scripts. Installs what they lack on Debian or Ubuntu.

project=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PATH=$PATH:$HOME/.cargo/bin:/usr/sbin:/sbin

fail() {
    echo "$(basename "$0"): $*" >&2
    exit 1
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

update_package_lists() {
    command -v apt-get >/dev/null || fail "this needs apt-get, to install $*"
    [[ -n ${lists_are_fresh:-} ]] || as_root apt-get update -qq >&2
    lists_are_fresh=yes
}

is_installed() {
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

need_packages() {
    local package missing=()
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    update_package_lists "${missing[@]}"
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Like need_packages, but a server that this installs is not left listening to the network.
need_server() {
    is_installed "$1" && return
    need_packages "$1"
    if [[ -d /run/systemd/system ]]; then
        dpkg-query -L "$1" | sed -n 's|.*/systemd/system/\([^/]*\.service\)$|\1|p' |
            while read -r unit; do as_root systemctl disable --quiet --now "$unit" || :; done
    fi
}

# Puts ruff and mypy on PATH, in an environment of their own beside what cargo builds.
need_python_linters() {
    local home=${CARGO_TARGET_DIR:-$project/target}/python-linters
    if ! "$home/bin/ruff" --version >/dev/null 2>&1 || ! "$home/bin/mypy" --version >/dev/null 2>&1; then
        need_packages python3 python3-venv
        python3 -m venv --clear "$home"
        "$home/bin/pip" install --quiet --disable-pip-version-check mypy==2.5.0 ruff==0.17.8 >&2
    fi
    PATH=$home/bin:$PATH
}

oldest_rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$project/Cargo.toml")

is_new_enough() {
    [[ $1 == [0-9]* ]] && printf '%s\n' "$oldest_rust" "$1" | sort -C -V
}

has_rust() {
    command -v cargo >/dev/null && is_new_enough "$(rustc --version 2>/dev/null | cut -d' ' -f2)"
}

# Puts the first folder that has a recent enough Rust at the front of PATH.
find_rust() {
    local folder
    has_rust && return
    for folder in "$HOME/.cargo/bin" /usr/lib/rust-*/bin /usr/bin; do
        if PATH=$folder:$PATH has_rust; then
            PATH=$folder:$PATH
            return
        fi
    done
    return 1
}

offered_version() {
    LC_ALL=C apt-cache policy "$1" | sed -n 's/^ *Candidate: //p'
}

need_rust() {
    command -v cc >/dev/null || need_packages gcc libc6-dev
    find_rust && return
    need_packages ca-certificates
    update_package_lists rustc

    if ! command -v rustup >/dev/null; then
        # Debian calls its newer compiler rustc-web, and Ubuntu gives each version a package.
        local suffix
        for suffix in "" -web $(apt-cache pkgnames rustc-1. | sort -rV | sed 's/^rustc//'); do
            is_new_enough "$(offered_version "rustc$suffix")" || continue
            need_packages "rustc$suffix" "cargo$suffix"
            find_rust && return
        done
        [[ $(offered_version rustup) == [0-9]* ]] || fail "apt offers no Rust $oldest_rust or later;" \
            "add your system's security updates to its sources, or install rustup"
        need_packages rustup
    fi
    rustup toolchain install stable --profile minimal >&2
    export RUSTUP_TOOLCHAIN=stable
    find_rust || fail "rustup gave no Rust $oldest_rust or later"
}

# Builds the program and sets $applefs to it.
build_applefs() {
    need_rust
    cargo build --release --locked --manifest-path "$project/Cargo.toml" >&2
    # shellcheck disable=SC2034
    applefs=${CARGO_TARGET_DIR:-$project/target}/release/applefs
}
