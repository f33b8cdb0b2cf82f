"""A result in, a Plotly figure out. Figures are plain dicts: validating them would cost more
than a run. They name no text or grid colours, which come from the theme of the page."""
