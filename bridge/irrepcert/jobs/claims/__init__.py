"""One module for each claim, with its `VARIABLES` and `read(given)`, which returns fields of the `Job`.

The one that reads the blocks also returns `origins`, the name of the file of each block.
"""
