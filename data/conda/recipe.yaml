# Builds Volumex for a conda-forge environment. docs/install.md has the commands.
package:
  name: volumex
  version: 1.0.0

source:
  path: ../..

build:
  number: 0
  skip: not linux
  script:
    # g-ir-scanner must find the Python that it was built for.
    - export PATH=$PREFIX/bin:$PATH
    - export XDG_DATA_DIRS=$PREFIX/share:$BUILD_PREFIX/share
    - export PKG_CONFIG_PATH=$PREFIX/lib/pkgconfig:$PREFIX/share/pkgconfig
    # Meson's release build chooses the optimisation, which the speed of the kernels depends on.
    - export CFLAGS=${CFLAGS/-O2/} CXXFLAGS=${CXXFLAGS/-O2/}
    - >-
      meson setup build-package --prefix=$PREFIX --libdir=lib --buildtype=release
      -D{tiff,bzip2,dicom,archive,hdf5,lz4,lzma,blosc,zstd,isal,http,introspection}=enabled
      -Dvapi=disabled -Ddocs=disabled -Dtests=false
      -Dpython=$PYTHON -Dpython_overrides_dir=$SP_DIR/gi/overrides
    - meson compile -C build-package -j $CPU_COUNT
    - meson install -C build-package

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - gettext
    - meson
    - ninja
    - pkg-config
  host:
    - blosc
    - bzip2
    - cairo
    - epoxy
    - expat
    - gdk-pixbuf
    - glib
    - gobject-introspection
    - gtk3
    - hdf5
    - isa-l
    - json-glib
    - libarchive
    - libegl-devel
    - libitk-devel 5.4.*  # for its GDCM
    - liblzma-devel
    - libpng
    - libsoup 3.*
    - libtiff
    - lz4-c
    - pango
    - python
    - setuptools
    - zlib
    - zstd
  run:
    - adwaita-icon-theme
    - libitk 5.4.*
    - librsvg
    - numpy
    - pycairo
    - pygobject
    - python

tests:
  - script:
      - volumex presets
      - volumex-viewer --help
      - >-
        python -c "import numpy, volumex;
        picture = numpy.asarray(volumex.show(numpy.indices((16, 16, 16)).sum(0)));
        assert picture[..., :3].std() > 10"

about:
  license: MIT
  license_file: LICENSE
  summary: Medical volume rendering for GTK 3 and Python, with or without a GPU
