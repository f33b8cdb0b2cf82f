"""The manual at /help: the Markdown files of docs/, as plain pages that need no kernels."""
