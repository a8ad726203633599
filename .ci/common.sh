# Shared by test.sh, .ci/run and bench/run.

# The Debian packages of the programs that the tests and benchmarks run.
peers=(age chromium-headless-shell curl default-jdk-headless eapoltest freeradius freeradius-utils hostapd iproute2 libxml2-utils
    openssl slapd sqlite3 wpasupplicant)
peers+=(postgresql samba samba-ad-dc samba-ad-provision samba-dsdb-modules samba-vfs-modules)
peers+=(libfaketime rsyslog rsyslog-openssl strace)
peers+=(fish git systemd zsh)

export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_CLI_USE_MSBUILD_SERVER=0 MSBUILDDISABLENODEREUSE=1

# Remapping memory for each method that it compiles, and profiling them, takes a fifth of a short .NET process's time. The build
# and the tests start hundreds. Benchmarks run with the defaults.
tune_for_short_processes() { export DOTNET_EnableWriteXorExecute=0 DOTNET_TieredPGO=0 SHORT_LIVED_CHILDREN=1; }

# Ends the run as one failure, with the same last line as a run that got to its tests.
give_up() {
    echo "$1" >&2
    echo "0 passed, 1 failed"
    exit 1
}

# Runs `dotnet build` or `dotnet publish` for release. One compiler process for all projects takes far less time than one for each.
# It is this run's own, and ends with it.
release() {
    local status=0
    dotnet "$@" --configuration Release -p:UseSharedCompilation=true -p:SharedCompilationId="limen-$$" || status=$?
    dotnet "$(dotnet msbuild src/Limen -getProperty:RoslynTargetsPath)/bincore/VBCSCompiler.dll" -shutdown -pipename:"limen-$$"
    return $status
}

# Publishes the program, compiled ahead of time, in a directory. Further arguments go to `dotnet publish`: a runtime, above all.
publish() {
    rm -rf "$1" && release publish src/Limen --output "$1" -p:RunAnalyzers=false "${@:2}"
}

# Makes the tests and benchmarks of this run start the published program, which takes a fraction of the time.
use_published() {
    publish artifacts/publish/limen --use-current-runtime --no-self-contained --verbosity quiet &&
        export PUBLISHED_LIMEN=$PWD/artifacts/publish/limen/limen.dll
}

# Makes the tests of this run install these packages. What is compiled ahead of time for them is not compiled again to publish.
use_packages() {
    packaging/build --no-build && export BUILT_PACKAGES=$PWD/artifacts/packages
}

install_peers() {
    if ! command -v apt-get >/dev/null; then
        echo "This system has no apt-get. Install what Debian calls ${peers[*]} yourself; going on as if you have." >&2
        return 0
    fi

    local package missing=() as_root=()
    for package in "${peers[@]}"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    echo "Installing ${missing[*]}"
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" bash -c "$(declare -f install_without_services); install_without_services ${missing[*]}"
}

# Debian starts a package's service as it installs it, and a FreeRADIUS service would take the ports that Limen wants.
# Runs as root, in a shell of its own.
install_without_services() {
    policy=/usr/sbin/policy-rc.d
    [[ ! -e $policy && ! -L $policy ]] || mv "$policy" "$policy.before-limen" || return
    trap 'rm -f "$policy"; mv "$policy.before-limen" "$policy" 2>/dev/null' EXIT
    printf '#!/bin/sh\nexit 101\n' >"$policy"
    chmod +x "$policy"

    export DEBIAN_FRONTEND=noninteractive
    local install=(apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=120 "$@")
    "${install[@]}" 2>/dev/null || { apt-get update -qq && "${install[@]}"; } || return

    # Nor shall they start at the next boot. Most of the packages have no service, so this may well fail.
    for package; do
        systemctl disable "$package.service" >/dev/null 2>&1 || true
    done
}
