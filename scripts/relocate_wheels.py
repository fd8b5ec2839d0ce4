"""Point the ROS 2 wheels' CMake files at this machine's Python and NumPy headers.

They name the folders of the machine that built them, and CMake stops at a missing one.
"""

import re
import sys
import sysconfig
from pathlib import Path

import numpy

FOLDERS = {
    r'/opt/python/[^;"]*/numpy/_?core/include': numpy.get_include(),
    r'/opt/python/[^;"]*/include/python[\d.]+': sysconfig.get_path('include'),
}

for path in Path(sys.prefix).glob('share/*/cmake/*.cmake'):
    text = original = path.read_text()
    for pattern, folder in FOLDERS.items():
        text = re.sub(pattern, folder.replace('\\', r'\\'), text)
    if text != original:
        path.write_text(text)
