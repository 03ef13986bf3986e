from . import mathieu
from .waveguide import EllipticGuide, Mode
from .horn import *
from .phase import *
from .farfield import *
