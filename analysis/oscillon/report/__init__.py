"""The `oscillon-report` command. Its modules are not part of the package's interface."""
