"""Lists the packages, which live under several roots; everything else is in pyproject.toml."""

from setuptools import find_packages, setup

setup(
    packages=[
        *find_packages("app"),
        *find_packages(include=["robust_core", "robust_core.*"]),
        "steadyplan.docs",
        "steadyplan.resources",
    ],
    package_dir={
        "steadyplan": "app/steadyplan",
        "steadyplan.resources": "resources",
        "steadyplan.docs": "docs",
        "robust_core": "robust_core",
    },
)
