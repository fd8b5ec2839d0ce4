# shellcheck shell=bash
# Sourced by the other scripts: finds or installs ROS 2, and builds the package.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
python=${PYTHON:-python3}

# Nothing started from here may reach a robot on the network. Humble knows only the older switch.
export ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST
unset ROS_STATIC_PEERS ROS_DISCOVERY_SERVER
if [ "${ROS_DISTRO:-}" = humble ]; then export ROS_LOCALHOST_ONLY=1; fi

step() { printf '\n==> %s\n' "$*"; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }

# Runs a command behind one line of progress, and shows what it printed only if it fails.
quietly() {
  local label=$1 log dots status=0 began=$SECONDS
  shift
  log=$(mktemp)
  printf '==> %s ' "$label"
  while sleep 3 >/dev/null 2>&1 && kill -0 $$ 2>/dev/null; do printf .; done &
  dots=$!
  "$@" >"$log" 2>&1 || status=$?
  kill "$dots"
  wait "$dots" 2>/dev/null || true
  if [ $status = 0 ]; then echo " $((SECONDS - began)) s"; else echo ' failed'; cat "$log" >&2; fi
  rm "$log"
  return $status
}

# Installs Debian packages if this is root on Debian or Ubuntu; otherwise says which are wanted.
debian_packages() {
  if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    quietly 'Updating the list of Debian packages' apt-get update -qq &&
      DEBIAN_FRONTEND=noninteractive quietly "Installing $*" apt-get install -y -qq "$@"
  else
    echo "Missing system packages. On Debian: sudo apt-get install $*" >&2
    return 1
  fi
}

# Activates a virtual environment that has ROS 2 and the named files of scripts/requirements.
use_environment() {
  "$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))' ||
    fail 'Python 3.10 or later is needed; set PYTHON to one.'
  local lists=("$@") constraints=() is_sourced=''
  if [ -n "${ROS_DISTRO:-}" ] && "$python" -c 'import rclpy' 2>/dev/null; then
    is_sourced=yes
    venv=$root/.venv-$ROS_DISTRO
    step "Using the sourced ROS 2 $ROS_DISTRO"
    # Its extension modules were built against this NumPy.
    constraints=("numpy==$("$python" -c 'import numpy; print(numpy.__version__)')")
  else
    [ "$(uname -sm)" = 'Linux x86_64' ] ||
      fail "No ROS 2 is sourced, and its wheels exist only for x86-64 Linux, not $(uname -sm).
Install ROS 2 and source it. The library and command line need neither: pip install ."
    venv=$root/.venv
    lists+=(ros-wheels)
  fi

  if [ ! -x "$venv/bin/pip" ]; then
    quietly "Creating ${venv#"$root/"}" "$python" -m venv "$venv" ||
      fail 'Python cannot make a venv. On Debian, install python3-venv.'
    if [ -n "$is_sourced" ]; then
      "$python" -c 'import site; print(*site.getsitepackages(), sep="\n")' \
        >"$("$venv/bin/python" -c 'import site; print(site.getsitepackages()[0])')/ros.pth"
    fi
  fi
  # shellcheck disable=SC1091
  source "$venv/bin/activate"
  export PLANAR_ARM_IK_BUILD_CACHE=${PLANAR_ARM_IK_BUILD_CACHE:-$venv/kernel}

  local list file missing=() options=()
  for list in "${lists[@]}"; do
    file=$root/scripts/requirements/$list.txt
    cmp -s "$file" "$venv/$list.txt" || { missing+=("$file"); options+=(-r "$file"); }
  done
  if [ ${#missing[@]} != 0 ]; then
    quietly 'Installing Python packages (a few minutes, the first time)' \
      pip install "${options[@]}" "${constraints[@]}" ||
      fail "pip failed. The ROS 2 wheels exist for Python 3.10 to 3.14, with glibc 2.28 or later."
    cp "${missing[@]}" "$venv"
  fi

  if [ -z "$is_sourced" ]; then
    python "$root/scripts/relocate_wheels.py"
    export AMENT_PREFIX_PATH=$venv${AMENT_PREFIX_PATH:+:$AMENT_PREFIX_PATH}
    export CMAKE_PREFIX_PATH=$venv${CMAKE_PREFIX_PATH:+:$CMAKE_PREFIX_PATH}
  fi
}

# Builds the package inside the virtual environment's folder, and sources the result.
build_package() {
  if ! command -v cmake >/dev/null || ! command -v c++ >/dev/null || ! command -v make >/dev/null ||
    ! python -c 'import os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null; then
    debian_packages build-essential cmake python3-dev || fail 'Generating the messages needs them.'
  fi
  mkdir -p "$venv/workspace"
  if command -v ccache >/dev/null; then # a test builds the messages again, in another folder
    export CMAKE_C_COMPILER_LAUNCHER=ccache CMAKE_CXX_COMPILER_LAUNCHER=ccache
    export CCACHE_DIR=$venv/ccache CCACHE_BASEDIR=$venv/workspace CCACHE_NOHASHDIR=1
  fi
  (cd "$venv/workspace" && quietly 'Building planar_arm_ik (a few minutes, the first time)' \
    colcon --log-level error build --paths "$root" --symlink-install \
    --cmake-args -DPython3_EXECUTABLE="$venv/bin/python") || fail 'The build failed; see above.'
  set +u
  # shellcheck disable=SC1091
  source "$venv/workspace/install/local_setup.bash"
  set -u
}
