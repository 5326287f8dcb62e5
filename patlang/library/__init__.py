"""The built-in families, maps and statistics: `prelude.pat`, and Python for what it cannot say."""
