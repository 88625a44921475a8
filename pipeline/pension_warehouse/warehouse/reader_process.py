"""The process in which a refresh reads files, when they hold much data."""

from pension_warehouse.warehouse.workers import collect_garbage_seldom, serve

if __name__ == "__main__":
    collect_garbage_seldom()
    from pension_warehouse.warehouse.parsed_files import store_built_in, try_to_parse

    serve(lambda file, folder: try_to_parse(file, folder) if file else store_built_in(folder))
