"""Print the folder under the given prefix where this Python looks for packages.

Under a prefix that it does not know, that is the usual place, which PYTHONPATH must then name.
"""

import site
import sys
from pathlib import Path

prefix = Path(sys.argv[1])
known = [Path(folder) for folder in [*site.getsitepackages(), site.getusersitepackages()]]
inside = [folder.relative_to(prefix) for folder in known if folder.parents[2] == prefix]
print(inside[0] if inside else "lib/python{}.{}/site-packages".format(*sys.version_info))
