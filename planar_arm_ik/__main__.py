"""``python -m planar_arm_ik``."""

import sys

from .cli.main import main

sys.exit(main())
