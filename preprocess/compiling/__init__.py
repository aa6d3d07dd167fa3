"""How a kernel becomes machine code: its key, where it is kept, who compiles it. Start at `kernels`."""
