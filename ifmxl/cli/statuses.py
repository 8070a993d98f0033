"""The exit statuses of the command."""

EXIT_BLOCKED, EXIT_BAD_INPUT = 1, 2
EXIT_ALTERED = 1  # of `ifmxl audit`
EXIT_INTERRUPTED, EXIT_PIPE_CLOSED = 130, 141  # as a shell reports them; click's 1 would read as a block
