"""Everything that a user types or supplies: values, ranges, tables, case files and mesh cases."""
