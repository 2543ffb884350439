# shellcheck shell=bash disable=SC2034
# The Debian packages and the steps that the scripts share. Source this file.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=$ROOT/_build

BUILD_PACKAGES=(gcc libc6-dev meson ninja-build pkgconf libadwaita-1-dev libfftw3-dev
    libgdk-pixbuf-2.0-dev libgtk-4-dev libhdf5-dev libjpeg-dev libjson-glib-dev liblapacke-dev
    liblzf-dev libmatio-dev libopenblas-dev libpng-dev libsndfile1-dev libtiff-dev libzip-dev
    zlib1g-dev)
# Loaded by the window as it runs, so the linker does not know of them.
WINDOW_PACKAGES=(adwaita-icon-theme fonts-cantarell fonts-dejavu-core librsvg2-common)
TEST_PACKAGES=(appstream at-spi2-core bart dbus-daemon desktop-file-utils gettext imagemagick
    ismrmrd-tools locales openbox parallel python3-h5py python3-numpy python3-pil python3-pyatspi
    python3-scipy weston xauth xdotool xvfb)

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# install_packages NAME...: installs those that are missing. Elsewhere than on Debian and its
# relatives it does nothing, and Meson names what it cannot find.
install_packages() {
    command -v apt-get > /dev/null || return 0
    local name missing=()
    for name; do
        dpkg-query -W -f='${db:Status-Status}\n' "$name" 2> /dev/null | grep -qx installed ||
            missing+=("$name")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing missing packages: ${missing[*]}" >&2
    as_root apt-get -qq update || echo "Going on with the package lists at hand." >&2
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get -q install -y --no-install-recommends "${missing[@]}" >&2
}

# build FOLDER [MESON-OPTION...]: optimised, unless an option says otherwise.
build() {
    local folder=$1
    shift
    if [ ! -f "$folder/build.ninja" ]; then
        meson setup "$folder" "$ROOT" "$@" || return
    elif [ $# -gt 0 ]; then
        meson configure "$folder" "$@" || return
    fi
    ninja -C "$folder"
}

# headless COMMAND...: runs it on a display and a session bus of its own.
headless() {
    env -u WAYLAND_DISPLAY GDK_BACKEND=x11 \
        xvfb-run --auto-servernum --server-args='-screen 0 1920x1200x24 -noreset' \
        dbus-run-session -- "$@"
}
