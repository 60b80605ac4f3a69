"""The client of Frusta, a render server that needs no GPU."""

from .camera import opencv_camera
from .client import Client
from .datasets.bop import write_bop
from .datasets.bop_scene import render_bop
from .datasets.coco import write_coco
from .datasets.sampling import sample_poses, sample_views
from .errors import FrustaError, FrustaWarning
from .results import Arrays, Picture
from .scene import Scene
from .signing import sign_url

__version__ = "1.1.0"
__all__ = [
    "Arrays", "Client", "FrustaError", "FrustaWarning", "Picture", "Scene", "opencv_camera", "render_bop",
    "sample_poses", "sample_views", "sign_url", "write_bop", "write_coco",
]
