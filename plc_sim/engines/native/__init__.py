"""The native engine: the same IR as machine code, compiled in process."""
