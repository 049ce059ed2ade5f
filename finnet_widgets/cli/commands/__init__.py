"""One module for each subcommand, under its name.

A module has a line of ``HELP``, a ``DESCRIPTION``, ``add_arguments(parser)`` and
``run(arguments)``, which returns an exit status or None. Slow imports belong inside ``run``.
"""
