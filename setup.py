"""For pip; the metadata is in setup.cfg. colcon uses CMakeLists.txt."""

import subprocess
import sys

from setuptools import Distribution, find_packages, setup
from setuptools.command.build_ext import build_ext


class BuildKernel(build_ext):
    """Compiles the kernel where that is possible, with the code that colcon runs."""

    def run(self) -> None:
        """Build it in the wheel's folder, or beside the sources for an editable install."""
        root = '.' if self.inplace else self.build_lib
        options = ['--optional', '--package', f'{root}/planar_arm_ik', '--cache', self.build_temp]
        subprocess.run([sys.executable, '-m', 'planar_arm_ik.kernel.build', *options], check=True)


class CompiledDistribution(Distribution):
    """A distribution whose wheel suits one platform and one Python."""

    def has_ext_modules(self) -> bool:
        """Say so, although setuptools is given no extension of its own to build."""
        return True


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
    cmdclass={'build_ext': BuildKernel},
    distclass=CompiledDistribution,
)
