from . import mathieu, fullwave, sweep
from .waveguide import EllipticGuide, Mode
from .horn import *
from .pattern import *
from .phase import *
from .farfield import *
