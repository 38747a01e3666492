"""Arguments that commands share: the path, its cases, components and measured data."""
