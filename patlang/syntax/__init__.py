"""From text, as people type and save it, to syntax trees."""
