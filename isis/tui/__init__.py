"""The workstation, in Textual."""
