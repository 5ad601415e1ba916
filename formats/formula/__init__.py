"""The formula language. A formula is parsed, and never run as Python."""
