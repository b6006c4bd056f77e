"""Prints the lowest version that pyproject.toml allows of each library that users get, as constraints for pip."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
extras = project["optional-dependencies"]
for need in [*project["dependencies"], *extras["dask"], *extras["glpk"]]:
    print(re.sub(r"([\w-]+)(?:\[.*\])?>=([\d.]+).*", r"\1==\2", need))
