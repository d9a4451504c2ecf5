"""Draw two stains over time from a numpy array: python3 channels.py STACK.npy OUT.png"""
import sys
import gi
import numpy as np
gi.require_version("Volumex", "1.0")
from gi.repository import Volumex

scene = Volumex.Scene(blend_mode="maximum")
stack = np.load(sys.argv[1])
# stack is indexed [t, z, c, y, x], as tifffile reads an ImageJ hyperstack.
nuclei, actin = scene.add_numpy(stack, spacing=(0.0002, 0.0002, 0.001), time_axis=0, channel_axis=2,
                                name=["Nuclei", "Actin"], color=["cyan", "orange"])
scene.props.frame = len(stack) - 1
Volumex.Renderer(scene=scene).render(512, 512).save(sys.argv[2])
