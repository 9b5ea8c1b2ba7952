"""The optional libraries, each imported at its first use: an interpreter may have only some."""

from importlib import import_module


class Library:
    def __init__(self, name):
        self._name = name

    def __getattr__(self, attribute):
        value = getattr(import_module(self._name), attribute)
        setattr(self, attribute, value)
        return value


bn = Library("bottleneck")
ne = Library("numexpr")
pd = Library("pandas")
distance = Library("scipy.spatial.distance")
ndimage = Library("scipy.ndimage")
signal = Library("scipy.signal")
special = Library("scipy.special")
stats = Library("scipy.stats")
