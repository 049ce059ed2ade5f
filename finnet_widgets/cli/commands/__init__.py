"""One module for each subcommand.

A module has ``add_parser(subparsers)``, which sets the default ``run``: a function of the parsed
arguments that returns an exit status or None. Slow imports belong inside ``run``.
"""
