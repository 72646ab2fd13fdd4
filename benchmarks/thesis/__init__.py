"""The thesis's study, on generated days. It uses only public names, as a researcher's own program would."""
