"""How rounds pass: one core that defines them, and the engines that drive it."""
