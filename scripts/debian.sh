# shellcheck shell=bash
# For the scripts that run on Debian.

# Installs those of the named packages that are absent, which takes root.
need_packages() {
    local package absent=()
    for package; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *' installed' ]] || absent+=("$package")
    done
    ((${#absent[@]})) || return 0
    echo "installing ${absent[*]} with apt-get" >&2
    apt-get -qq update
    DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends "${absent[@]}"
}
