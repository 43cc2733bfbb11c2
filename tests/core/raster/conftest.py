from support.backends import each_backend  # noqa: F401
