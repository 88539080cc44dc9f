"""The `oscillon-export` command. Its modules are not part of the package's interface."""
