"""The one version number of the program, the library and this package. CMake reads it too."""

VERSION = "0.2.0"
