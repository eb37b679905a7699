"""The dashboard. Pages only ask and show; all else is in the `lanewise` package."""
