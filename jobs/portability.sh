#!/usr/bin/env bash
# Builds UpsetMC as other sites would, and runs the main job on each build. For Debian 12 on x86-64.
# Other libraries are unpacked below build-portability and never installed, so the machine's own
# stay its defaults. Each variant is a whole build. With -DUPSETMC_TESTS=ON, the unit tests
# also run.
#
# Usage: jobs/portability.sh [VARIANT...] [-CMAKE_OPTION...]     All the variants by default:
#   clang            Clang in place of GCC
#   mpich            MPICH in place of Open MPI
#   parallel-hdf5    An HDF5 that was built for MPI
#   aarch64          A cross build, run under qemu
#   newer-libraries  Highway, fmt, Eigen, CLI11 and Catch2 from Debian unstable
set -euo pipefail
cd "$(dirname "$0")/.."
source=$PWD
top=${UPSETMC_BUILD:-$PWD/build-portability}
open_mpi=(mpirun --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1
  --mca btl "self,vader" --mca oob_tcp_if_include lo)

fail() {
  echo "portability.sh: $1" >&2
  exit 2
}

need() {
  dpkg-query --status "$@" >/dev/null 2>&1 || fail "$variant needs: apt-get install $*"
}

# apt-get on the variant's own package lists, as if nothing were installed.
own_apt() {
  mkdir -p "$work"/apt/{lists,archives}/partial
  (cd "$work/apt/archives" && apt-get -qq -o Dir::State::lists="$work/apt/lists" \
    -o Dir::Cache="$work/apt" -o Dir::State::status=/dev/null -o Debug::NoLocking=1 \
    -o APT::Sandbox::User="$(id -un)" -o Acquire::Languages=none "${apt_options[@]}" "$@")
}

# Unpacks the named packages, and any already fetched, below $root.
unpack() {
  own_apt update
  own_apt download "$@"
  for package in "$work"/apt/archives/*.deb; do dpkg-deb --extract "$package" "$root"; done
  # Some links name their targets from the top of the file system.
  find "$root" -type l -lname '/*' ! -lname "$root/*" -print0 |
    while IFS= read -r -d '' link; do ln -sfn "$root$(readlink "$link")" "$link"; done
}

set_up_clang() {
  need clang libomp-14-dev
  options=(-DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++)
}

set_up_mpich() {
  need libucx0
  unpack mpich libmpich-dev libmpich12 libslurm38
  sed -i -E "s#^(includedir|libdir)=/usr#\1=$root/usr#" "$root/usr/bin/mpicxx.mpich"
  options=(-DMPI_CXX_COMPILER="$root/usr/bin/mpicxx.mpich")
  launcher=(env LD_LIBRARY_PATH="$libraries" UCX_TLS="self,posix" "$root/usr/bin/mpiexec.hydra"
    -hosts 127.0.0.1)
}

set_up_parallel-hdf5() {
  unpack libhdf5-openmpi-dev libhdf5-openmpi-103-1 libhdf5-openmpi-hl-100
  sed -i -E "s#^prefix=.*#prefix=$root/usr#" "$root/usr/bin/h5pcc.openmpi"
  options=(-DHDF5_C_COMPILER_EXECUTABLE="$root/usr/bin/h5pcc.openmpi" -DCMAKE_BUILD_RPATH="$libraries")
  must_load=libhdf5_openmpi
}

set_up_aarch64() {
  need g++-aarch64-linux-gnu qemu-user
  apt_options=(-o APT::Architecture=arm64 -o APT::Architectures=arm64)
  own_apt update
  # The headers come without their dependencies, since the cross compiler has its own C library's.
  own_apt install --yes --download-only --no-install-recommends libopenmpi3 libhdf5-103-1 libgomp1 \
    libhwy1 libfmt9 libtomlplusplus3 libexpat1
  unpack lib{openmpi,hdf5,hwy,fmt,tomlplusplus,expat1}-dev zlib1g-dev
  local lib=$root/usr/lib/aarch64-linux-gnu
  emulator=(qemu-aarch64 -L "$root" -E "LD_LIBRARY_PATH=$lib:$root/lib/aarch64-linux-gnu")
  ln -sfn aarch64-linux-gnu/ld-linux-aarch64.so.1 "$root/lib/ld-linux-aarch64.so.1"
  options=(-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64
    -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++
    -DCMAKE_CROSSCOMPILING_EMULATOR="$(IFS=';' && echo "${emulator[*]}")"
    -DCMAKE_EXE_LINKER_FLAGS="-Wl,-rpath-link,$lib:$root/lib/aarch64-linux-gnu"
    -DCMAKE_PREFIX_PATH="$root/usr" -DHDF5_ROOT="$lib/hdf5/serial" -DHDF5_C_COMPILER_EXECUTABLE=false
    -DMPI_CXX_HEADER_DIR="$lib/openmpi/include" -DMPI_CXX_LIB_NAMES=mpi
    -DMPI_mpi_LIBRARY="$lib/libmpi.so.40")
}

# Builds a Debian source package into $root. Its binaries would need a newer C library.
build_library() {
  local folder=$work/sources/$1
  own_apt source --download-only --tar-only --only-source "$1"
  mkdir -p "$folder"
  tar -xf "$(printf '%s\n' "$work/apt/archives/$1"_*.orig.tar.?z | sort -V | tail -1)" \
    -C "$folder" --strip-components=1
  cmake -S "$folder" -B "$folder/build" --log-level=ERROR -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_INSTALL_PREFIX="$root/usr" -DBUILD_TESTING=OFF "${@:2}"
  cmake --build "$folder/build" --target install >/dev/null
}

set_up_newer-libraries() {
  local archive
  # shellcheck disable=SC2016 # apt expands it.
  archive=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  printf "%s [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] %s unstable main\n" \
    deb "$archive" deb-src "$archive" >"$work/sources.list"
  apt_options=(-o Dir::Etc::sourcelist="$work/sources.list" -o Dir::Etc::sourceparts=-)
  unpack libeigen3-dev libcli11-dev
  build_library highway -DHWY_ENABLE_{CONTRIB,EXAMPLES,TESTS}=OFF
  build_library fmtlib -DFMT_{DOC,TEST}=OFF
  if [[ ${extra[*]} == *UPSETMC_TESTS=ON* ]]; then
    build_library catch2 -DCATCH_INSTALL_DOCS=OFF -DCMAKE_CXX_STANDARD=20 -DCMAKE_UNITY_BUILD=ON
  fi
  options=(-DCMAKE_PREFIX_PATH="$root/usr")
}

main_job() {
  local program=("${emulator[@]}" "$work/build/upsetmc") example
  rm -rf "$work/job" && mkdir "$work/job" && cd "$work/job"
  [[ -z $must_load ]] || grep -q "$must_load" <<<"$(ldd "$work/build/upsetmc")"
  for example in memory-sizes rcpu-structures dram-codes circuit-buffer-chain; do
    "${launcher[@]}" -np 2 "${program[@]}" run "example:$example" --trials 1e5 --format json >ranks
    grep -q '"ranks": "2"' ranks
    "${program[@]}" run "example:$example" --trials 1e5 -o alone.h5 --force --format csv >alone
    "${program[@]}" report "$example.h5" --format csv | cmp - alone
  done
  "${program[@]}" validate memory-sizes.h5 >/dev/null
  "${program[@]}" validate rcpu-structures.h5 >/dev/null
  "${program[@]}" report memory-sizes.h5 --format html | grep -c '<svg' >/dev/null
  [[ $(grep -c '^\.SS run$' "$work/build/upsetmc.1") == 1 ]]
  echo "$variant: passed, with $(grep -o '"instruction_set": "[a-z0-9]*"' ranks)"
}

variants=() extra=()
for word; do
  if [[ $word == -* ]]; then extra+=("$word"); else variants+=("$word"); fi
done
((${#variants[@]} > 0)) || variants=(clang mpich parallel-hdf5 aarch64 newer-libraries)
for variant in "${variants[@]}"; do
  declare -F "set_up_$variant" >/dev/null || fail "$variant is not a variant; see the top of $0"
done

for variant in "${variants[@]}"; do
  work=$top/$variant root=$top/$variant/root
  libraries=$root/usr/lib/x86_64-linux-gnu
  options=() apt_options=() emulator=() launcher=("${open_mpi[@]}") must_load=
  mkdir -p "$root"
  "set_up_$variant"
  UPSETMC_BUILD=$work/build "$source/jobs/build.sh" "${options[@]}" "${extra[@]}"
  if [[ ${extra[*]} == *UPSETMC_TESTS=ON* ]]; then
    ctest --test-dir "$work/build" --output-on-failure
  fi
  (main_job)
done
