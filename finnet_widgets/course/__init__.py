"""Exercise checks, the results ledger, and building and handing out lessons."""
