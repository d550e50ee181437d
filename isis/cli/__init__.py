"""The `isis` command."""
