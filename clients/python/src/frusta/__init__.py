"""The client of Frusta, a render server that needs no GPU."""

from .camera import opencv_camera
from .client import Client
from .errors import FrustaError, FrustaWarning
from .results import Arrays, Picture
from .scene import Scene
from .signing import sign_url

__version__ = "1.1.0"
__all__ = ["Arrays", "Client", "FrustaError", "FrustaWarning", "Picture", "Scene", "opencv_camera", "sign_url"]
