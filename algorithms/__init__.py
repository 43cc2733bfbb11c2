"""The Processing algorithms: each reads its parameters, calls the core and returns its outputs."""
