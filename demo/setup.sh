# shellcheck shell=bash disable=SC2034
# What demo/run, tests/run and the scripts in .ci share: the Debian packages that each job needs,
# and the way to a build. VOLUMEX_BUILD_DIR chooses another folder than build/.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$(realpath -m "${VOLUMEX_BUILD_DIR:-$root/build}")
conda_folder=$(realpath -m "${VOLUMEX_CONDA_DIR:-$root/build-conda}")
templates=/usr/share/mricron/templates
python=/usr/bin/python3

build_packages=(
  gcc g++ meson ninja-build pkgconf libgtk-3-dev libjson-glib-dev libepoxy-dev libtiff-dev
  libbz2-dev libpng-dev libgdcm-dev libarchive-dev libhdf5-dev liblz4-dev liblzma-dev
  libblosc-dev libzstd-dev libisal-dev libsoup-3.0-dev librsvg2-common
)
python_packages=(
  gobject-introspection libgirepository1.0-dev gir1.2-gtk-3.0 python3-gi python3-numpy
)
test_packages=(
  "${build_packages[@]}" "${python_packages[@]}" mricron-data python3-pytest python3-pil
  python3-gi-cairo python3-nibabel python3-pydicom python3-tifffile teem-apps libgdcm-tools
  xvfb xauth xdotool libxtst-dev libegl-mesa0 libgl1-mesa-dri libgles2 locales libgladeui-dev
  gir1.2-gladeui-2.0 python3-h5py python3-lz4
  ffmpeg python3-ipython python3-pexpect mypy python3-distributed python3-zarr ccache
)
sanitizer_packages=(mold)
packaging_packages=(
  git xz-utils gettext valac gi-docgen desktop-file-utils groff-base libgtk-3-bin chromium
  python3-nbconvert python3-ipykernel abigail-tools weston mmdebstrap clang
)
debian_packages=(dh-python gettext libgladeui-dev valac)
lint_packages=(git clang-format clang-tidy flake8 mypy shellcheck)
aarch64_packages=(gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user)

# Meson uses ccache where it is installed. In this mode a miss costs no extra run of the preprocessor,
# and a build that Python starts, which changes the locale, finds the same objects.
export CCACHE_DEPEND=1 CCACHE_SLOPPINESS=locale

# The reference and the Vala bindings are tested from an installed copy.
test_options=(-Dtests=true -Dintrospection=enabled -Ddocs=disabled -Dvapi=disabled
  "-Dwerror=${VOLUMEX_WERROR:-false}")

say() {
  printf '%s\n' "$*" >&2
}

die() {
  say "$*"
  exit 1
}

# Installs those of the named packages that are missing. Away from Debian it lists them.
need_packages() {
  local missing=() as_root=() name
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    say "This is not Debian, so nothing is installed for you. You need your system's names for:"
    say "  $*"
    return
  fi
  for name in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status} ' "$name" 2>/dev/null) =~ (^| )installed ]] ||
      missing+=("$name")
  done
  ((${#missing[@]} > 0)) || return 0

  if ((EUID != 0)); then
    command -v sudo >/dev/null ||
      die "Packages are missing, and there is no sudo. As root: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  say "Installing ${missing[*]}"
  "${as_root[@]}" apt-get -q update || say "Going on with the package lists that are here."
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -q -y -o DPkg::Lock::Timeout=300 --no-install-recommends install "${missing[@]}" ||
    die "These packages could not be installed: ${missing[*]}"
  # Meson must look again for what it did not find.
  rm -f "$build/configured"
}

# need_conda NAME PACKAGE...: makes the environment $conda_folder/NAME from conda-forge, for what
# Debian does not have. It fails if there is no micromamba, mamba or conda.
need_conda() {
  local prefix=$conda_folder/$1 program
  shift
  [[ -f $prefix/packages && $(<"$prefix/packages") == "$*" ]] && return
  if ! program=$(type -P micromamba || type -P mamba || type -P conda); then
    say "There is no micromamba, mamba or conda to install these from conda-forge: $*"
    return 1
  fi
  say "Installing $* from conda-forge"
  rm -rf "$prefix"
  "$program" create -q -y -p "$prefix" --override-channels -c conda-forge "$@" >&2 &&
    printf '%s\n' "$*" >"$prefix/packages"
}

# Installs the npm packages of package-lock.json, and Node.js if there is none.
need_node_modules() {
  local stamp=$root/node_modules/installed.json
  cmp -s "$root/package-lock.json" "$stamp" && return
  command -v npm >/dev/null || need_packages nodejs npm
  (cd "$root" && npm ci --ignore-scripts --no-audit --no-fund >&2) &&
    cp "$root/package-lock.json" "$stamp"
}

# Sets up the build folder with the given Meson options, unless it last had those very ones.
configure() {
  if [[ ! -f $build/build.ninja ]]; then
    meson setup "$build" "$root" -Dtests=false "$@"
  elif [[ ! -f $build/configured || ($# -gt 0 && $(<"$build/configured") != "$*") ]]; then
    meson setup --reconfigure "$build" "$root" "$@"
  else
    return 0
  fi
  printf '%s\n' "$*" >"$build/configured"
}

# Runs a command in the current folder, with the uninstalled build on its paths. Ctrl+C is for the
# command alone: Meson would kill it, and with it all that was typed at Python's prompt.
in_build() {
  env --ignore-signal=INT meson devenv -C "$build" --workdir "$PWD" env --default-signal=INT "$@"
}
