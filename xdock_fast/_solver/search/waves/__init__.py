"""What `auto` does where the links decide."""
