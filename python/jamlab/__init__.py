"""Watch traffic jams arise: Helbing's gas-kinetic traffic equations and their relatives.

```python
import jamlab

result = jamlab.Scenario("on-ramp", duration_s=1200).run()
result.summary["total_delay_h"]
result.plot()
```

Every name that has a dimension ends in its unit. Densities and flows are for one lane.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from . import _native, parts
from .errors import InputError, JamlabWarning, SimulationError
from .measurements import Calibration, Replay, fit, read, replay, sample_data, waves
from .parts import *
from .pictures import Picture
from .result import Result
from .scenario import Scenario, presets
from .simulation import Simulation
from .sweeps import sweep
from .theory import equilibrium, stability
from .window import show

__version__ = _native.VERSION
__all__ = [
    "Calibration",
    "InputError",
    "JamlabWarning",
    "Picture",
    "Replay",
    "Result",
    "Scenario",
    "Simulation",
    "SimulationError",
    "equilibrium",
    "fit",
    "presets",
    "read",
    "replay",
    "sample_data",
    "show",
    "stability",
    "sweep",
    "waves",
]
__all__ += parts.__all__

if TYPE_CHECKING:
    from . import gym as gym
else:

    def __getattr__(name: str) -> ModuleType:
        # Gymnasium is an extra, and slow to import.
        if name == "gym":
            return importlib.import_module(".gym", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
