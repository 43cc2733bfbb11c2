# Shared by the other scripts: installs what is missing on Debian or Ubuntu. Source it; do not run it.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CACHE=${ZEROPLANE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/zeroplane}
# QGIS uses the system's Python, which need not be the first on PATH.
QGIS_PYTHON=${QGIS_PYTHON:-/usr/bin/python3}
QGIS_PACKAGES=(qgis python3-qgis python3-gdal python3-numpy python3-scipy python3-pandas python3-shapely
    python3-matplotlib python3-rasterio)
TEST_PACKAGES=(python3-venv python3-openpyxl python3-netcdf4 git locales xvfb xauth)
export QT_QPA_PLATFORM=${QT_QPA_PLATFORM:-offscreen}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

need_packages() {
    local package missing=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu, so nothing is installed. Needed: $*" >&2
        return
    fi
    for package in "$@"; do
        [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
    done
    [ ${#missing[@]} = 0 ] && return
    echo "Installing ${missing[*]}"
    as_root apt-get update -qq || echo "Some package lists could not be updated; trying with the others." >&2
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# need_venv NAME PYTHON REQUIREMENTS [venv options]: sets VENV. Updated when its requirements change.
need_venv() {
    local python=$2 requirements=$ROOT/scripts/$3 stamp
    VENV=$CACHE/venv-$1
    stamp=$({ "$python" -VV; cat "$requirements" "$ROOT/scripts/requirements-test.txt"; } | sha256sum)
    shift 3
    mkdir -p "$CACHE"
    (
        flock 9
        [ "$(cat "$VENV/stamp" 2>/dev/null)" = "$stamp" ] && exit
        "$python" -m venv "$@" "$VENV"
        "$VENV/bin/python" -m pip install --quiet -r "$requirements"
        echo "$stamp" >"$VENV/stamp"
    ) 9>"$VENV.lock"
}

need_qgis_venv() {
    need_packages "${QGIS_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
    need_venv qgis "$QGIS_PYTHON" requirements-test.txt --system-site-packages
}

# Sets SCRATCH to a folder that is removed on exit, in which plugins/zeroplane is this checkout.
need_scratch() {
    # No dot in its name: QGIS 3.22 takes any path with .gz in it for an archive.
    SCRATCH=$(mktemp -d -t zeroplane-XXXXXXXX)
    trap 'rm -rf "$SCRATCH"' EXIT
    mkdir "$SCRATCH/plugins"
    ln -s "$ROOT" "$SCRATCH/plugins/zeroplane"
}

# Sets QGIS_PROCESS, and enables this checkout as a plugin in a throwaway profile.
need_plugin() {
    need_scratch
    # Debian 12's qgis_process is a wrapper that passes an option its own QGIS does not know.
    QGIS_PROCESS=$(command -v qgis_process.bin || command -v qgis_process)
    export QGIS_PROCESS QGIS_PLUGINPATH=$SCRATCH/plugins QGIS_CUSTOM_CONFIG_PATH=$SCRATCH/profile
    # QGIS takes its libraries from the first python3 on PATH.
    PATH=$(dirname "$QGIS_PYTHON"):$PATH
    "$QGIS_PROCESS" plugins enable zeroplane >"$SCRATCH/enable.log" 2>&1 || { cat "$SCRATCH/enable.log" >&2; exit 1; }
}

# run_modules FOLDER [NAME...]: calls main(scratch folder) of the named modules in scripts/FOLDER, or of all.
run_modules() {
    local folder=$1 name
    shift
    need_qgis_venv
    need_plugin
    export ZEROPLANE_DATA=${ZEROPLANE_DATA:-$ROOT/../shared/data}
    export PYTHONPATH=$SCRATCH/plugins:$ROOT/scripts:$ROOT/tests
    [ $# = 0 ] && set -- $(cd "$ROOT/scripts/$folder" && grep -l '^def main' ./*.py | xargs basename -s .py)
    for name in "$@"; do
        mkdir "$SCRATCH/$name"
        "$VENV/bin/python" -c "import pathlib, sys, $folder.$name as m; m.main(pathlib.Path(sys.argv[1]))" "$SCRATCH/$name"
        rm -rf "${SCRATCH:?}/$name"
    done
}
