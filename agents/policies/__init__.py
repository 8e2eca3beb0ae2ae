"""Every kind of policy that has a name, and the table that leads from a name to a policy."""
