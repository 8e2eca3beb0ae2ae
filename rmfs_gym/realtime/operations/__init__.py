"""What happens in a warehouse: orders come, robots drive, pickers pick and lots are put."""
