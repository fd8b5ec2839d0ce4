"""A pair of closed-form, continuous inverse kinematics for planar, SCARA and turret arms.

The public names are listed in ``api.py``. They load on first use, so that the command line can
take charge of Ctrl-C before NumPy is imported.
"""

import sys
from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING

from .aliases import AliasFinder
from .kernel.loader import CompiledFinder

__version__ = '0.1.0'
# Run from a checkout, the sources would otherwise hide the messages that colcon generated.
__path__ = extend_path(__path__, __name__)
sys.meta_path.insert(0, CompiledFinder())
sys.meta_path.append(AliasFinder())

if TYPE_CHECKING:
    from .api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        api = import_module('.api', __name__)
        globals().update({key: getattr(api, key) for key in ('__all__', *api.__all__)})
        if name not in globals():
            raise AttributeError(f'module {__name__!r} has no attribute {name!r}')
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__('__all__'), *globals()})
