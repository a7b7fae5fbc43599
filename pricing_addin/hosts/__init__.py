"""The places where workbooks live. A host fetches grids and places finished sheets, and nothing else."""

from pricing_addin.hosts.conda import find_libraries

find_libraries()  # before anything imports numpy
