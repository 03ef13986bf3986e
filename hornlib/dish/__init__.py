"""The coupling of a feed horn to a paraboloidal reflector or to a Gaussian beam."""

from ._dish import Dish, DishEfficiency, Lighting, best_focus, efficiency, lighting_by, rays, shadow_rays, shared_focus
from ._gaussian import GaussianFit, beam, best_beam, gaussian_fit

__all__ = ["Dish", "DishEfficiency", "GaussianFit", "best_focus"]
