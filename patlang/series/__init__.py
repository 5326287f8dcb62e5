"""Tables, generating functions and random objects."""
