"""Safety stocks of products that share a production line."""
