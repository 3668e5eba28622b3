# Shared by the shell scripts: where things are, and how packages get installed.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
system_python=/usr/bin/python3
venv=${HOEHENGRID_VENV:-$root/.venv}
cache=${XDG_CACHE_HOME:-$HOME/.cache}/hoehengrid

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

apt_install() {
    if ! command -v apt-get >/dev/null; then
        echo "This script installs packages on Debian and Ubuntu only. Please install: $*" >&2
        exit 1
    fi
    echo "Installing $* ..." >&2
    as_root apt-get update -qq >&2 || echo "Some package lists could not be updated; going on." >&2
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

conda_client() {
    command -v micromamba || command -v mamba || command -v conda
}

# Afterwards `python` is that of QGIS 3.44 with PDAL, which this installs if need be.
enter_conda() {
    local environment=$cache/conda
    if [ ! -e "$environment/.complete" ]; then
        echo "Installing QGIS 3.44 and PDAL from conda-forge ..." >&2
        rm -rf "$environment"
        "$(conda_client)" create --yes --quiet --prefix "$environment" --override-channels -c conda-forge \
            qgis=3.44 pdal pip >/dev/null
        touch "$environment/.complete"
    fi

    export CONDA_PREFIX=$environment PATH=$environment/bin:$PATH
    set +eu
    for script in "$environment"/etc/conda/activate.d/*.sh; do . "$script" >/dev/null; done
    set -eu
    if ! cmp -s "$root/requirements-dev.txt" "$environment/requirements-dev.txt"; then
        python -m pip install --quiet -r "$root/requirements-dev.txt" >&2
        cp "$root/requirements-dev.txt" "$environment"
    fi
}

# For pytest. A later "-n 0" switches it off.
on_all_cores=(--numprocesses auto --maxprocesses 4)
