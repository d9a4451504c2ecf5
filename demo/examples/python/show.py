"""Show a scan, cut it open and save a figure: python3 show.py FILE PICTURE"""
import sys
import volumex

viewer = volumex.show(sys.argv[1])
viewer.scene.add_clip(volumex.Clip.new_from_string("plane:0,0,-1,30"))
viewer.camera.props.elevation = 35
viewer.fit()
viewer.save(sys.argv[2], 1200, dpi=300)
