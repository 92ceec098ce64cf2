"""The language server. `server` speaks the protocol; two `worker` processes check and compute."""
