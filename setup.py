"""All is declared in pyproject.toml. This only says why an install cannot work, where pip would not."""

import platform
import sys
import sysconfig

from setuptools import setup

if sysconfig.get_platform() in ("win-arm64", "win32"):
    sys.exit(
        "apexgraph brings its own Java, which on Windows exists only for 64-bit Intel Python. "
        'Install the "Windows installer (64-bit)" of python.org, which also runs on ARM computers, '
        "and install apexgraph with that Python."
    )
if (
    sysconfig.get_platform().startswith("macosx")
    and platform.machine() == "x86_64"
    and sys.version_info >= (3, 15)
):
    sys.exit("On an Intel Mac, apexgraph needs Python 3.11 to 3.14: numba is not built for a later one.")

setup()
