"""Everything but the Processing provider. See docs/architecture.md for the layers."""
