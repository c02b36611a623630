name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  everything:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    container:
      image: python:3.11-bookworm
      # Gazebo, DDS and LSL are tested in network namespaces.
      options: --privileged --shm-size=1g
    steps:
      - uses: actions/checkout@v4
      # Gazebo Harmonic comes from conda-forge.
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
          init-shell: none
      - run: bash .ci/run

  real-nav2:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    container:
      image: ros:jazzy
      options: --privileged --shm-size=1g
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - name: Install the distribution's Nav2, and bci-robot without the ROS wheels
        run: |
          apt-get update --quiet
          apt-get install --quiet --yes --no-install-recommends g++ make iproute2 python3-dev \
            python3-venv ros-jazzy-navigation2 ros-jazzy-nav2-bringup ros-jazzy-vision-msgs \
            ros-jazzy-ros-gz libegl-mesa0 libgl1-mesa-dri
          python3 -m venv --system-site-packages .venv
          # ROS's compiled messages were built against numpy 1.
          .venv/bin/pip install --editable '.[dev]' 'numpy<2'
      - name: Run the errands against Nav2, and the launch files
        env:
          # ROS's own pytest plug-ins are written for an older pytest.
          PYTEST_DISABLE_PLUGIN_AUTOLOAD: "1"
        run: |
          # shellcheck disable=SC1091
          source /opt/ros/jazzy/setup.bash
          # Without this, a missing package would only skip the tests.
          .venv/bin/python -c "import launch_ros, sys
          from bci_robot.ros.launching.nav2_bringup import missing_reason
          sys.exit(missing_reason() or 0)"
          .venv/bin/python -m pytest -p timeout tests/nav2 tests/ros/test_launch.py

  demo-without-ros:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.10", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python run demo --no-ros --headless --ask kitchen,medicines,carer
