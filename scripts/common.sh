# shellcheck shell=bash
# What the scripts that build share. They source it from the root of the checkout.

toolchain='' toolchain_options=()

fail() {
  echo "scripts/${0##*/}: $*" >&2
  exit 1
}

# A login node has many cores, and many users.
build_jobs() {
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$(($(nproc) < 8 ? $(nproc) : 8))}"
}

# Prints the program that installs from conda-forge, or fails.
conda_program() {
  local name
  for name in "${OSCILLON_ARCHIVES:+$OSCILLON_ARCHIVES/micromamba}" micromamba mamba conda "${MAMBA_EXE:-}" \
    "${CONDA_EXE:-}"; do
    type -P "$name" && return
  done
  return 1
}

# Builds from here on take all from this folder of scripts/toolchain, whatever modules are loaded.
use_toolchain() {
  toolchain=$1
  unset CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH LIBRARY_PATH CFLAGS CXXFLAGS CPPFLAGS LDFLAGS HDF5_ROOT \
    BOOST_ROOT Boost_ROOT PYTHONHOME PYTHONPATH
  export PATH=$toolchain/bin:$PATH CC=$toolchain/bin/gcc CXX=$toolchain/bin/g++ CMAKE_PREFIX_PATH=$toolchain
  # A site's MPI needs libraries of the machine, which this linker does not search.
  export LDFLAGS=-Wl,--allow-shlib-undefined
  # Or each of the tests' many runs would wait a tenth of a second for the hooks of UCX, which this MPI loads.
  export UCX_MEM_MMAP_HOOK_MODE=none
  # By name, since CMake would prefer what a module's MPI_ROOT points to.
  toolchain_options=("-DMPI_CXX_COMPILER=$(type -P mpicxx || true)" "-DOSCILLON_PYTHON=$toolchain/bin/python3")
}

# Installs what these groups need: with apt if it can, and else from conda-forge. Once a checkout has a
# toolchain, it stays with it.
prepare() {
  local folder
  folder=$(realpath --canonicalize-missing "${OSCILLON_TOOLCHAIN:-.toolchain}")
  if [[ -z ${OSCILLON_TOOLCHAIN:-} && ! -d $folder ]]; then
    if command -v dpkg-query >/dev/null && scripts/setup "$@"; then
      toolchain_options=(-DOSCILLON_PYTHON=/usr/bin/python3)
      return
    fi
    if ! conda_program >/dev/null; then
      echo "Neither apt nor micromamba, mamba or conda can be used, so the libraries must be here already;" \
        "docs/install.md lists them" >&2
      return
    fi
    echo "apt cannot be used, so the compiler and the libraries go from conda-forge into $folder" >&2
  fi
  scripts/toolchain "$folder" "$@" >&2
  use_toolchain "$folder"
  echo "For mpirun and Python: export PATH=$folder/bin:\$PATH" >&2
}

# Configures a preset with these options, afresh if its compiler was another toolchain's.
configure() {
  local preset=$1 cache=build-$1/CMakeCache.txt options=("-DOSCILLON_TOOLCHAIN:INTERNAL=$toolchain")
  shift
  [[ $preset != default ]] || cache=build/CMakeCache.txt
  [[ $(sed -n 's/^OSCILLON_TOOLCHAIN:INTERNAL=//p' "$cache" 2>/dev/null) == "$toolchain" ]] ||
    options+=(--fresh)
  # The benchmarks' peers need SystemC, which conda-forge lacks.
  [[ -z $toolchain ]] || options+=(-DOSCILLON_BENCHMARKS=OFF)
  cmake --preset "$preset" --log-level=WARNING --no-warn-unused-cli "${options[@]}" "${toolchain_options[@]}" "$@"
}
