"""Print each organ's mean PET value and draw the study: python3 uptake.py CT PET ORGANS OUT.png"""
import sys
import gi
gi.require_version("Volumex", "1.0")
from gi.repository import Volumex

scene = Volumex.Scene()
scene.open(sys.argv[1])
[pet] = scene.open(sys.argv[2], labels=sys.argv[3], opacity=0.8, colormap="hot")
for row in pet.compute_label_statistics():
    print(f"{row.name}: {row.ml:.1f} ml, mean {row.mean:.2f}")
Volumex.SliceRenderer(scene=scene).render(512, 512).save(sys.argv[4])
