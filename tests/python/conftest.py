import gi

gi.require_version("Volumex", "1.0")
gi.require_version("VolumexGtk", "1.0")
