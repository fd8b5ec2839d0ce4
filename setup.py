"""For pip; the metadata is in setup.cfg. colcon uses CMakeLists.txt."""

from setuptools import find_packages, setup

setup(
    packages=[
        *find_packages(include=['planar_arm_ik*']),
        'planar_arm_ik.config',
        'planar_arm_ik.viewer.page',
    ],
    package_dir={'planar_arm_ik': 'planar_arm_ik', 'planar_arm_ik.config': 'config'},
    data_files=[
        ('share/ament_index/resource_index/packages', ['resource/planar_arm_ik']),
        ('share/planar_arm_ik', ['package.xml']),
    ],
)
