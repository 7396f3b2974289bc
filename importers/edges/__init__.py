"""Networks that another program built."""
