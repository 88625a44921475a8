"""The process in which a refresh reads files, when they hold much data.

Unlike the others, it collects garbage as often as Python usually does. A large file's blocks would otherwise pile up.
"""

from pension_warehouse.warehouse.parsed_files import store_built_in, try_to_parse
from pension_warehouse.warehouse.workers import serve

if __name__ == "__main__":
    serve(lambda file, folder: try_to_parse(file, folder) if file else store_built_in(folder))
