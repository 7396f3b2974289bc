"""Any file as text or as a table of cells. The other readers stand on these."""
