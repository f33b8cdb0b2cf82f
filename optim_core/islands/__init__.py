"""The run: islands advance side by side, meet to exchange, and decide together when to stop."""
