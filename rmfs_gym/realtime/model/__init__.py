"""What a warehouse consists of: its records, their indexes, the agenda and the ledger."""
